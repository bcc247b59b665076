//! The matrices that a case file returns, and what else it sets that bears on the result.

use std::rc::Rc;

use heatwatt_network::{Fault, Place};

use super::row::at_line;
use super::script::{self, Matrix, Problem, Value, Workspace};

const RESAVE: &str =
    "load the case in MATPOWER, write it out as plain matrices with `savecase`, and use that file";

const VERSION_2_GEN_COLUMNS: usize = 21;

/// Fields that change the problem and have no counterpart in a case.
const REFUSED: [(&[&str], &str); 5] = [
    (&["A"], "user-defined constraints"),
    (&["N"], "user-defined costs"),
    (&["user_constraints", "userfcn"], "extensions of the optimal power flow"),
    (&["busdc", "dcbus"], "an HVDC grid"),
    (&["bus3p"], "a three-phase network"),
];

/// Fields that MATPOWER also leaves out, until the named function is called.
const OPT_IN: [(&str, &str, &str); 3] = [
    ("if", "interface flow limits", "toggle_iflims"),
    ("reserves", "reserve requirements", "toggle_reserves"),
    ("softlims", "soft limits", "toggle_softlims"),
];

pub(super) struct Data {
    pub base_mva: f64,
    pub bus: Rc<Matrix>,
    pub generator: Rc<Matrix>,
    pub branch: Rc<Matrix>,
    pub cost: Rc<Matrix>,
    /// Version 1 has no angle limits: it keeps results in those columns.
    pub is_version_1: bool,
}

/// Runs the file. Returns nothing only after adding an error.
pub(super) fn load(text: &str, faults: &mut Vec<Fault>) -> Option<Data> {
    let outcome = script::run(text).map_err(|problem| faults.push(refusal(&problem))).ok()?;
    let prefix = match &outcome.outputs[..] {
        [] => "mpc.".to_owned(),
        [name] => format!("{name}."),
        _ => String::new(),
    };
    let mut fields = Fields { workspace: &outcome.workspace, prefix, faults };
    let bus = fields.table("bus", 5)?;
    let (base_mva, generator, branch) =
        (fields.base_mva(), fields.table("gen", 10), fields.table("branch", 11));
    let cost = if fields.get("gencost").is_some() { fields.table("gencost", 4) } else { Some(Rc::default()) };
    let is_version_1 = fields.is_version_1(generator.as_deref(), branch.as_deref());
    fields.check_extensions();
    Some(Data { base_mva: base_mva?, bus, generator: generator?, branch: branch?, cost: cost?, is_version_1 })
}

fn refusal(problem: &Problem) -> Fault {
    let (place, text) = (at_line(problem.line), &problem.text);
    if problem.is_mistake {
        Fault::error(place, text, "correct it, so that MATPOWER itself can load the file")
    } else {
        Fault::error(place, format!("this statement may change the case's data, and {text}"), RESAVE)
    }
}

struct Fields<'a> {
    workspace: &'a Workspace,
    /// `mpc.`, or nothing where the function returns separate matrices.
    prefix: String,
    faults: &'a mut Vec<Fault>,
}

impl<'a> Fields<'a> {
    fn path(&self, field: &str) -> String {
        format!("{}{field}", self.prefix)
    }

    fn get(&self, field: &str) -> Option<&'a Value> {
        self.workspace.get(&self.path(field))
    }

    fn line(&self, field: &str) -> Place {
        match self.get(field) {
            Some(Value::Unknown(problem)) => at_line(problem.line),
            Some(Value::Matrix(matrix)) => matrix.rows().next().map(|row| at_line(row.1)).unwrap_or_default(),
            _ => Place::default(),
        }
    }

    fn refuse<T>(&mut self, field: &str, problem: &str, remedy: &str) -> Option<T> {
        self.faults.push(Fault::error(self.line(field), format!("{} {problem}", self.path(field)), remedy));
        None
    }

    fn matrix(&mut self, field: &str) -> Option<Rc<Matrix>> {
        match self.get(field) {
            Some(Value::Matrix(matrix)) => Some(matrix.clone()),
            Some(Value::Unknown(problem)) => {
                self.faults.push(refusal(problem));
                None
            }
            _ => self.refuse(
                field,
                "is not set to numbers",
                "give a MATPOWER case, with baseMVA, bus, gen and branch",
            ),
        }
    }

    fn table(&mut self, field: &str, least_columns: usize) -> Option<Rc<Matrix>> {
        let matrix = self.matrix(field)?;
        match matrix.shape().1 {
            columns if matrix.count() > 0 && columns < least_columns => {
                let problem = format!("has {columns} columns, and needs at least {least_columns}");
                self.refuse(
                    field,
                    &problem,
                    "add the missing columns, as `help caseformat` lists them in MATPOWER",
                )
            }
            _ => Some(matrix),
        }
    }

    fn base_mva(&mut self) -> Option<f64> {
        let base = self.matrix("baseMVA")?.scalar().filter(|base| base.is_finite() && *base > 0.0);
        base.or_else(|| {
            self.refuse("baseMVA", "is not one positive number", "give the power base, such as 100")
        })
    }

    fn is_version_1(&mut self, generator: Option<&Matrix>, branch: Option<&Matrix>) -> bool {
        let version = match self.get("version") {
            Some(Value::Text(text)) => text.trim().parse().ok(),
            Some(Value::Matrix(matrix)) => matrix.scalar(),
            Some(Value::Unknown(_)) => None,
            None if self.prefix.is_empty() => return true,
            None => return self.is_version_1_by_shape(generator, branch),
        };
        if version != Some(1.0) && version != Some(2.0) {
            self.refuse::<()>("version", "is neither '1' nor '2'", RESAVE);
        }
        version == Some(1.0)
    }

    /// As MATPOWER's `loadcase` decides where a case names no version.
    fn is_version_1_by_shape(&mut self, generator: Option<&Matrix>, branch: Option<&Matrix>) -> bool {
        let is_version_1 = generator.is_none_or(|generator| generator.shape().1 < VERSION_2_GEN_COLUMNS);
        let is_limit = |angle: &f64| *angle != 0.0 && angle.abs() < 360.0;
        let has_limits = |(row, _): (&[f64], usize)| row.len() == 13 && row[11..].iter().any(is_limit);
        if is_version_1 && branch.is_some_and(|branch| branch.rows().any(has_limits)) {
            let problem = format!(
                "the angle limits are left out, as in MATPOWER: with no version and under {VERSION_2_GEN_COLUMNS} \
                 columns of gen, this is a case of version 1"
            );
            let remedy = format!("to keep them, add `{} = '2';`", self.path("version"));
            self.faults.push(Fault::warning(self.line("branch"), problem, remedy));
        }
        is_version_1
    }

    fn is_set(&self, field: &str) -> bool {
        match self.get(field) {
            Some(Value::Matrix(matrix)) => matrix.count() > 0,
            Some(_) => true,
            None => self.workspace.fields(&self.path(field)).next().is_some(),
        }
    }

    fn check_extensions(&mut self) {
        if self.prefix.is_empty() {
            return;
        }
        for (fields, what) in REFUSED {
            if let Some(field) = fields.iter().find(|field| self.is_set(field)) {
                let problem = format!("adds {what}, which cannot be modelled");
                self.refuse::<()>(field, &problem, "remove that field to plan the grid without it");
            }
        }
        for (field, what, toggle) in OPT_IN {
            if self.is_set(field) {
                self.leave_out(field, what, toggle, "remove the field if the plan need not respect it");
            }
        }
        let is_dc_line_on = match self.get("dcline") {
            Some(Value::Matrix(lines)) => lines.rows().any(|(row, _)| row.get(2) != Some(&0.0)),
            other => other.is_some(),
        };
        if is_dc_line_on {
            let remedy =
                "to include a fixed transfer, add it to the load at one end and take it off at the other";
            self.leave_out("dcline", "DC lines", "toggle_dcline", remedy);
        }
    }

    fn leave_out(&mut self, field: &str, what: &str, toggle: &str, remedy: &str) {
        let problem =
            format!("the {what} of {} are left out, as in MATPOWER without `{toggle}`", self.path(field));
        self.faults.push(Fault::warning(self.line(field), problem, remedy));
    }
}
