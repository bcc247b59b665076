//! The LP file format, with names that say what each variable and row is.

use std::collections::{HashMap, HashSet};
use std::fmt::Write;

use heatwatt_model::{Item, Label, LabelKind, Model};
use heatwatt_solver::{Interval, Program, Var};

/// Some readers limit the length of names and of lines.
const LONGEST_ID: usize = 40;
const TERMS_PER_LINE: usize = 2;

pub(super) struct File<'a> {
    model: &'a Model<'a>,
    program: Program,
    names: Names,
    var_names: Vec<String>,
    row_names: Vec<String>,
    binaries: Vec<Var>,
    /// `value = weight · a · b`.
    products: Vec<(Var, f64, Var, Var)>,
}

/// Makes names unique by numbering the repeats.
#[derive(Default)]
struct Names {
    taken: HashSet<String>,
    repeats: HashMap<String, usize>,
}

impl Names {
    fn unique(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        while !self.taken.insert(name.clone()) {
            let count = self.repeats.entry(wanted.clone()).or_insert(1);
            *count += 1;
            name = format!("{wanted}_{count}");
        }
        name
    }
}

fn name(model: &Model<'_>, label: Label) -> String {
    let network = model.blueprint().network();
    let spell = |item: Item| {
        let (kind, id) = item.describe(network);
        let letters = kind.chars().chain(['_']).chain(id.chars().take(LONGEST_ID));
        letters.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect::<String>()
    };
    let from = match label.item {
        Item::Arc(i) => format!("_from_{}", spell(Item::Junction(network.circuit().arcs[i].tail))),
        _ => String::new(),
    };
    format!("{}_{}{from}_t{}", label.what, spell(label.item), label.period + 1)
}

fn number(value: f64) -> String {
    if value == 0.0 || (1e-4..1e15).contains(&value.abs()) {
        (value + 0.0).to_string()
    } else {
        format!("{value:e}")
    }
}

fn sum(terms: impl Iterator<Item = (f64, String)>) -> String {
    let term = |(k, (weight, name)): (usize, (f64, String))| {
        let wrap = if k > 0 && k % TERMS_PER_LINE == 0 { "\n   " } else { "" };
        format!("{wrap} {} {} {name}", if weight < 0.0 { '-' } else { '+' }, number(weight.abs()))
    };
    terms.enumerate().map(term).collect()
}

impl<'a> File<'a> {
    /// A row that a relaxation added is named after its last variable of the model, which is the one that it holds.
    pub fn new(model: &'a Model<'a>, program: Program) -> Self {
        let mut names = Names::default();
        let var_names: Vec<String> = program
            .vars()
            .map(|var| {
                names.unique(model.var_label(var).map_or("auxiliary".into(), |label| name(model, label)))
            })
            .collect();
        let row_names = program.rows().map(|row| {
            let cut = || {
                format!(
                    "cut_{}",
                    program.terms(row).last().map_or("empty", |term| &var_names[term.0.index()])
                )
            };
            names.unique(model.row_label(row).map_or_else(cut, |label| name(model, label)))
        });
        Self {
            model,
            row_names: row_names.collect(),
            program,
            names,
            var_names,
            binaries: Vec::new(),
            products: Vec::new(),
        }
    }

    /// A variable named after another.
    pub fn var(&mut self, after: Var, suffix: &str, bounds: Interval) -> Var {
        self.var_names.push(self.names.unique(format!("{}_{suffix}", self.var_names[after.index()])));
        self.program.add_var(bounds)
    }

    pub fn binary(&mut self, after: Var, suffix: &str) -> Var {
        let var = self.var(after, suffix, Interval::new(0.0, 1.0));
        self.binaries.push(var);
        var
    }

    pub fn make_binary(&mut self, var: Var) {
        // Readers give a binary the bounds 0 and 1, whatever else it had.
        self.binaries.extend(Some(var).filter(|&var| self.program.bounds(var).width() > 0.5));
    }

    /// A row named after a variable.
    pub fn row(&mut self, after: Var, terms: impl IntoIterator<Item = (Var, f64)>, range: Interval) {
        self.row_names.push(self.names.unique(format!("define_{}", self.var_names[after.index()])));
        self.program.add_row(terms, range);
    }

    pub fn product(&mut self, value: Var, weight: f64, a: Var, b: Var) {
        self.products.push((value, weight, a, b));
    }

    pub fn write(mut self, heading: &[String]) -> String {
        // Readers differ on a constant in the cost, so it goes on a variable that is always 1.
        let one = self.program.add_var(Interval::point(1.0));
        self.program.add_cost(one, self.program.constant_cost());
        self.var_names.push("one".into());
        let mut text: String =
            heading.iter().map(|line| format!("\\ {}\n", line.replace(char::is_control, " "))).collect();
        self.write_cost(&mut text);
        self.write_rows(&mut text);
        text.push_str("Bounds\n");
        for (var, name) in self.program.vars().zip(&self.var_names) {
            // A solver of bilinear models needs the products' ranges too.
            let is_product = !self.products.is_empty() && self.model.is(var, LabelKind::HeatOut);
            let bounds = if is_product { self.program.domain(var) } else { self.program.bounds(var) };
            let _ = writeln!(
                text,
                " {} <= {name} <= {}{}",
                number(bounds.lo),
                if bounds.hi == f64::INFINITY { "+" } else { "" },
                number(bounds.hi)
            );
        }
        if !self.binaries.is_empty() {
            text.push_str("Binaries\n");
            self.binaries.iter().for_each(|var| _ = writeln!(text, " {}", self.var_names[var.index()]));
        }
        text + "End\n"
    }

    fn linear(&self, terms: impl Iterator<Item = (Var, f64)>) -> String {
        let text = sum(terms.map(|(var, weight)| (weight, self.var_names[var.index()].clone())));
        if text.is_empty() { " 0 one".into() } else { text }
    }

    fn write_cost(&self, text: &mut String) {
        let program = &self.program;
        let _ = write!(
            text,
            "Minimize\n cost:{}",
            self.linear(
                program.vars().map(|var| (var, program.linear_cost(var))).filter(|term| term.1 != 0.0)
            )
        );
        let squares = sum(program.quadratic_cost().iter().map(|&(a, b, weight)| {
            let [first, second] = [a, b].map(|var| &self.var_names[var.index()]);
            (2.0 * weight, if a == b { format!("{first} ^2") } else { format!("{first} * {second}") })
        }));
        if !squares.is_empty() {
            let _ = write!(text, "\n    + [{squares} ] / 2");
        }
    }

    fn write_rows(&self, text: &mut String) {
        text.push_str("\nSubject To\n");
        for (row, name) in self.program.rows().zip(&self.row_names) {
            let (range, terms) =
                (self.program.range(row), self.linear(self.program.terms(row).iter().copied()));
            let sides = match (range.lo.is_finite(), range.hi.is_finite()) {
                _ if range.is_point() => vec![("", "=", range.lo)],
                (true, true) => vec![(".min", ">=", range.lo), (".max", "<=", range.hi)],
                (true, false) => vec![("", ">=", range.lo)],
                (false, true) => vec![("", "<=", range.hi)],
                (false, false) => Vec::new(),
            };
            sides.into_iter().for_each(|(suffix, sense, limit)| {
                _ = writeln!(text, " {name}{suffix}:{terms} {sense} {}", number(limit))
            });
        }
        for &(value, weight, a, b) in &self.products {
            let [value, a, b] = [value, a, b].map(|var| &self.var_names[var.index()]);
            let _ = writeln!(text, " product_{value}: - {value}\n    + [ {} {a} * {b} ] = 0", number(weight));
        }
    }
}
