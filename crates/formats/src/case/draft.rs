//! From the tree to a validated network, with a file and a line for every fault.

use heatwatt_network::case::{Case, FORMAT};
use heatwatt_network::{Fault, Faults, Network, Place, Severity};

use super::Reading;
use super::conform::Spot;
use super::reader::Reader;
use super::schema::CASE;
use super::stand_ins::StandIns;
use super::tree::{Node, Origin, Value};

/// How many faults are listed. One slip in a large table can repeat in every row.
const MOST_FAULTS: usize = 100;

/// A case that has been read but not validated.
pub(super) struct Draft {
    reader: Reader,
    root: Node,
    case: Option<Case>,
}

impl Reader {
    /// A case that another reader made.
    pub fn adopt(mut self, case: Case, faults: Vec<Fault>) -> Draft {
        self.faults = faults;
        Draft {
            reader: self,
            root: Node { value: Value::Table(Vec::new()), origin: Origin::default() },
            case: Some(case),
        }
    }

    pub fn read(mut self, mut root: Node) -> Draft {
        // The keys of a later format would all be unknown, so its version alone is worth reporting.
        if let Some(format) = root
            .get("format")
            .and_then(|node| node.text()?.parse::<u32>().ok())
            .filter(|&format| format > FORMAT)
        {
            let mut case = Case::default();
            case.format = format;
            return Draft { reader: self, root, case: Some(case) };
        }
        self.read_tables(&mut root, &CASE);
        let json = self.conform(&root, &CASE, Spot::default());
        let case = self.assemble(&root, json).filter(|_| !self.is_partial);
        Draft { reader: self, root, case }
    }
}

impl Draft {
    /// Adds the file and line of a fault's item and key, or of the nearest thing round them that exists.
    pub fn locate(&self, fault: &mut Fault) {
        let place = &mut fault.place;
        if place.file.is_some() {
            return;
        }
        let (skipped, file) = self
            .reader
            .imported
            .iter()
            .find(|entry| entry.0 == place.table)
            .map_or((0, 0), |entry| (entry.1, entry.2));
        if place.index.is_some_and(|index| index < skipped) {
            return self.reader.pin(place, Origin { file, line: 0 });
        }
        fn descend<'a>(node: &'a Node, path: &str) -> &'a Node {
            node.get(path)
                .unwrap_or_else(|| path.split('.').fold(node, |node, key| node.get(key).unwrap_or(node)))
        }
        let mut node = descend(&self.root, &place.table);
        if let (Value::List(items), Some(index)) = (&node.value, place.index) {
            node = items.get(index - skipped).unwrap_or(node);
        }
        let origin = descend(node, place.key.as_deref().unwrap_or("")).origin;
        self.reader.pin(place, origin);
    }

    pub fn finish(self) -> Result<Network, Faults> {
        self.reading().map(|reading| reading.network)
    }

    pub fn reading(mut self) -> Result<Reading, Faults> {
        let result = self.case.take().map(Network::new);
        let found = result.as_ref().map_or(&[][..], |result| {
            result.as_ref().map_or_else(|faults| &faults.list[..], Network::warnings)
        });
        let mut faults = std::mem::take(&mut self.reader.faults);
        let stand_ins = StandIns::of(&faults);
        faults.extend(found.iter().filter(|fault| !stand_ins.explain(fault)).cloned());
        faults.iter_mut().for_each(|fault| self.locate(fault));
        faults.sort_by_key(|fault| {
            (
                fault.severity != Severity::Error,
                self.reader.files.iter().position(|file| Some(file) == fault.place.file.as_ref()),
                fault.place.line,
            )
        });
        // Profiles of one file share its faults.
        faults.dedup();
        let is_sound = faults.first().is_none_or(|fault| fault.severity != Severity::Error);
        if faults.len() > MOST_FAULTS {
            let problem = format!("{} more faults are not listed", faults.len() - MOST_FAULTS);
            faults.truncate(MOST_FAULTS);
            faults.push(Fault::warning(
                Place::file(&self.reader.files[0], None),
                problem,
                "mend these first",
            ));
        }
        match result {
            Some(Ok(network)) if is_sound => {
                let Reader { stretch, accounts: profiles, named: files, .. } = self.reader;
                Ok(Reading { network: network.with_warnings(faults), stretch, profiles, files })
            }
            _ => Err(faults.into()),
        }
    }
}
