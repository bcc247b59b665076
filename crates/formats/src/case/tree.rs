//! A case before it has types: values that know their file and line.

use std::path::Path;

use heatwatt_network::{Fault, Faults};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::table::{Decimal, plain_id};
use crate::text::{self, Lines};

/// A file, by its position in the reader's list, and a line in it from 1; 0 if there is none.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    pub file: usize,
    pub line: usize,
}

pub(super) struct Node {
    pub value: Value,
    pub origin: Origin,
}

pub(super) enum Value {
    Bool(bool),
    Number(f64),
    /// A whole number, which may be an id too large for a float.
    Whole(i64),
    Text(String),
    /// A table's cell, whose type only the schema knows.
    Cell(String, Decimal),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

impl Node {
    pub fn get(&self, key: &str) -> Option<&Node> {
        let Value::Table(entries) = &self.value else { return None };
        entries.iter().find(|entry| entry.0 == key).map(|entry| &entry.1)
    }

    pub fn entries_mut(&mut self) -> Option<&mut Vec<(String, Node)>> {
        if let Value::Table(entries) = &mut self.value { Some(entries) } else { None }
    }

    pub fn get_mut(&mut self, key: &str) -> Option<&mut Node> {
        self.entries_mut()?.iter_mut().find(|entry| entry.0 == key).map(|entry| &mut entry.1)
    }

    /// A scalar as text; a number as it would be typed.
    pub fn text(&self) -> Option<String> {
        match &self.value {
            Value::Text(text) => Some(text.clone()),
            Value::Cell(text, _) => Some(plain_id(text).to_owned()),
            Value::Whole(number) => Some(number.to_string()),
            Value::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => Some(number.to_string()),
            _ => None,
        }
    }
}

pub(super) fn syntax_fault(content: &str, path: &Path, error: &toml::de::Error) -> Fault {
    let line = error.span().map(|span| Lines::new(content).of(span.start));
    let shown: String =
        line.and_then(|line| content.lines().nth(line - 1)).unwrap_or("").trim().chars().take(100).collect();
    let remedy = "correct the TOML there: text needs straight quotes, numbers a decimal point, and paths forward slashes";
    text::fault(path, line, format!("{} in `{shown}`", error.message().trim()), remedy)
}

pub(super) fn from_toml(content: &str, path: &Path) -> Result<Node, Faults> {
    let root = DeTable::parse(content).map_err(|error| syntax_fault(content, path, &error))?;
    let mut node = convert(Spanned::new(0..0, DeValue::Table(root.into_inner())), &Lines::new(content));
    node.origin.line = 0;
    Ok(node)
}

fn convert(spanned: Spanned<DeValue<'_>>, lines: &Lines) -> Node {
    let origin = Origin { file: 0, line: lines.of(spanned.span().start) };
    let float = |text: &str| Value::Number(text.parse().unwrap_or(f64::NAN));
    let value = match spanned.into_inner() {
        DeValue::Boolean(truth) => Value::Bool(truth),
        DeValue::Integer(whole) => i64::from_str_radix(whole.as_str(), whole.radix())
            .map_or(Value::Number(f64::INFINITY), Value::Whole),
        DeValue::Float(number) => float(number.as_str()),
        DeValue::String(text) => Value::Text(text.into_owned()),
        DeValue::Datetime(stamp) => Value::Text(stamp.to_string()),
        DeValue::Array(items) => Value::List(items.into_iter().map(|item| convert(item, lines)).collect()),
        DeValue::Table(table) => Value::Table(
            table
                .into_iter()
                .map(|(key, item)| (key.into_inner().into_owned(), convert(item, lines)))
                .collect(),
        ),
    };
    Node { value, origin }
}

pub(super) fn from_json(json: &serde_json::Value) -> Node {
    use serde_json::Value as Json;
    let value = match json {
        Json::Null => Value::Number(f64::NAN),
        Json::Bool(truth) => Value::Bool(*truth),
        Json::Number(number) => {
            number.as_i64().map_or(Value::Number(number.as_f64().unwrap_or(f64::NAN)), Value::Whole)
        }
        Json::String(text) => Value::Text(text.clone()),
        Json::Array(items) => Value::List(items.iter().map(from_json).collect()),
        Json::Object(entries) => Value::Table(
            entries
                .iter()
                .filter(|entry| !entry.1.is_null())
                .map(|(key, item)| (key.clone(), from_json(item)))
                .collect(),
        ),
    };
    Node { value, origin: Origin::default() }
}
