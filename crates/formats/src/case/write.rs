//! A case as a file that people can read and edit.

use std::fmt::Write;

use heatwatt_network::case::Case;
use toml::{Table, Value};

use super::conform::dotted;

/// A case as TOML: one line for each bus, line, node, pipe, consumer and plant, and a block for each unit.
pub fn case_to_toml(case: &Case) -> String {
    let mut text = String::new();
    write_table(&mut text, "", &Table::try_from(case).expect("a case has only tables, arrays and scalars"));
    text
}

fn key(name: &str) -> String {
    let is_bare =
        !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || matches!(c, '_' | '-'));
    // JSON's strings are TOML's, but for this one control character.
    if is_bare {
        name.to_owned()
    } else {
        serde_json::Value::from(name).to_string().replace('\x7f', "\\u007f")
    }
}

fn rows(value: &Value) -> Option<Vec<&Table>> {
    value.as_array().filter(|items| !items.is_empty())?.iter().map(Value::as_table).collect()
}

fn write_table(text: &mut String, name: &str, table: &Table) {
    let is_section = |(_, value): &(&String, &Value)| {
        value.is_table() && value.get("profile").is_none_or(|name| !name.is_str())
            || (name.is_empty() && rows(value).is_some())
    };
    for (name, value) in table.iter().filter(|entry| !is_section(entry)) {
        let _ = match rows(value) {
            Some(_) => writeln!(
                text,
                "{} = [\n{}]",
                key(name),
                value.as_array().into_iter().flatten().map(|row| format!("  {row},\n")).collect::<String>()
            ),
            None => writeln!(text, "{} = {value}", key(name)),
        };
    }
    for (inner, value) in table.iter().filter(is_section) {
        let path = dotted(name, inner);
        if let Some(table) = value.as_table() {
            let _ = writeln!(text, "\n[{path}]");
            write_table(text, &path, table);
        }
        for unit in rows(value).into_iter().flatten() {
            let _ = writeln!(text, "\n[[{path}]]");
            unit.iter().for_each(|(name, value)| _ = writeln!(text, "{name} = {value}"));
        }
    }
}
