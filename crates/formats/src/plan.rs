//! The plan file.

use std::io;
use std::path::Path;

use heatwatt_network::case::FORMAT;
use heatwatt_network::plan::Plan;
use heatwatt_network::{Fault, Faults, Place};
use serde::{Deserialize, Serialize};
use serde_json::ser::{Formatter, PrettyFormatter};

use crate::text;

/// A plan is far larger than its case.
const MOST_BYTES: u64 = 8 << 30;

/// Reads a plan file.
///
/// # Errors
/// It cannot be read, is no plan, or is of a later format.
pub fn read_plan(path: impl AsRef<Path>) -> Result<Plan, Faults> {
    let path = path.as_ref();
    parse_plan(&text::decode(path, &text::bytes(path, MOST_BYTES)?)?).map_err(|mut faults| {
        faults.list.iter_mut().for_each(|fault| fault.place.file = Some(path.display().to_string()));
        faults
    })
}

/// Reads a plan from JSON. Keys that this release does not know are passed over.
///
/// # Errors
/// It is no plan, or is of a later format.
pub fn parse_plan(json: &str) -> Result<Plan, Faults> {
    #[derive(Deserialize)]
    struct Version {
        format: u32,
    }
    let plan = serde_json::from_str::<Plan>(json);
    let format = plan
        .as_ref()
        .map(|plan| plan.format)
        .or_else(|_| serde_json::from_str::<Version>(json).map(|version| version.format));
    if let Some(format) = format.ok().filter(|&format| format != FORMAT) {
        let problem =
            format!("plan format {format} is not known to this release, which reads format {FORMAT}");
        return Err(
            Fault::error(Place::default(), problem, "upgrade heatwatt, or solve the case again").into()
        );
    }
    plan.map_err(|error| {
        let mut place = Place::default();
        place.line = Some(error.line());
        Fault::error(
            place,
            format!("this is not a plan: {error}"),
            "give the JSON file that `heatwatt solve --json` writes",
        )
        .into()
    })
}

/// A plan as JSON, with each array on one line. Every number reads back exactly.
pub fn plan_to_json(plan: &Plan) -> String {
    let mut bytes = Vec::new();
    let written =
        plan.serialize(&mut serde_json::Serializer::with_formatter(&mut bytes, FlatArrays::default()));
    written.expect("a plan has only string keys, and a vector takes any write");
    bytes.push(b'\n');
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

/// Indents objects alone.
#[derive(Default)]
struct FlatArrays(PrettyFormatter<'static>);

macro_rules! indent {
    ($($method:ident($($argument:ident: $type:ty)?)),*) => {$(
        fn $method<W: ?Sized + io::Write>(&mut self, writer: &mut W $(, $argument: $type)?) -> io::Result<()> {
            self.0.$method(writer $(, $argument)?)
        }
    )*};
}

impl Formatter for FlatArrays {
    indent!(begin_object(), end_object(), begin_object_key(first: bool), begin_object_value(), end_object_value());
}
