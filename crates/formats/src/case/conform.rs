//! Holding the tree against the schema: unknown and missing keys, and values of the wrong kind.
//!
//! What is wrong is reported and replaced by a stand-in, so that validation can go on to find the rest.

use heatwatt_network::{Place, nearest};
use serde_json::{Map, Value as Json, json};

use super::reader::Reader;
use super::schema::{Field, Shape};
use super::tree::{Node, Value};

/// Where in the case a value is.
#[derive(Clone, Copy, Default)]
pub(super) struct Spot<'a> {
    pub table: &'a str,
    /// The row, by position and node.
    pub item: Option<(usize, &'a Node)>,
    /// The key within the table or the row, with dots for nesting.
    pub key: &'a str,
}

impl Spot<'_> {
    fn place(self) -> Place {
        let mut place = Place::table(self.table);
        place.index = self.item.map(|item| item.0);
        place.id = self.item.and_then(|item| item.1.get("id")?.text());
        place.key = Some(self.key.to_owned());
        place
    }
}

pub(super) fn dotted(outer: &str, key: &str) -> String {
    if outer.is_empty() { key.to_owned() } else { format!("{outer}.{key}") }
}

/// The known key that `key` may be a slip for, and the remedy to give.
pub(super) fn unknown_key<'a>(key: &str, fields: &'a [Field]) -> (Option<&'a Field>, String) {
    let near = nearest(key, fields.iter().map(|field| field.key.as_str()))
        .and_then(|near| fields.iter().find(|field| field.key == near));
    let known = || fields.iter().map(|field| field.key.as_str()).collect::<Vec<_>>().join(", ");
    (
        near,
        near.map_or_else(
            || format!("remove it, or use one of: {}", known()),
            |near| format!("did you mean \"{}\"?", near.key),
        ),
    )
}

fn stand_in(shape: &Shape) -> Json {
    match shape {
        Shape::Bool => json!(false),
        Shape::Number | Shape::Series(_) => json!(1.0),
        Shape::Count => json!(1),
        Shape::Text => json!(""),
        Shape::Choice(choices) => json!(choices.first()),
        Shape::List(inner, length) => Json::Array(vec![stand_in(inner); length.unwrap_or(0)]),
        Shape::Profile(_) => json!([]),
        Shape::Map(_) | Shape::Table(_) => shape
            .fields()
            .iter()
            .filter(|field| field.required)
            .map(|field| (field.key.clone(), stand_in(&field.shape)))
            .collect::<Map<_, _>>()
            .into(),
    }
}

fn wanted(shape: &Shape) -> String {
    match shape {
        Shape::Bool => "true or false".into(),
        Shape::Number => "a finite number, without quotes".into(),
        Shape::Count => "a whole number from 1 up".into(),
        Shape::Text => "text in quotes".into(),
        Shape::Choice(choices) => format!("one of \"{}\"", choices.join("\", \"")),
        Shape::Series(_) => {
            "a finite number, a list with one per period, or { profile = \"name\", scale = 1.0 }".into()
        }
        Shape::Profile(_) => {
            "a list with one number per period, or { file = \"prices.csv\", column = \"Price\" }".into()
        }
        Shape::List(_, Some(length)) => format!("a list of {length} numbers"),
        Shape::List(inner, None) if matches!(**inner, Shape::Table(_)) => {
            "a list of tables, each headed [[name]], or the name of a CSV file".into()
        }
        Shape::List(..) => "a list in square brackets".into(),
        Shape::Map(_) | Shape::Table(_) => "a table of keys".into(),
    }
}

fn shown(value: &Value) -> String {
    match value {
        Value::Bool(truth) => truth.to_string(),
        Value::Number(number) => number.to_string(),
        Value::Whole(number) => number.to_string(),
        Value::Text(text) | Value::Cell(text, _) => format!("\"{text}\""),
        Value::List(items) => format!("a list of {}", items.len()),
        Value::Table(_) => "a table".into(),
    }
}

impl Reader {
    pub(super) fn conform(&mut self, node: &Node, shape: &Shape, spot: Spot<'_>) -> Json {
        let typed = match (shape, &node.value) {
            (Shape::Bool, Value::Bool(truth)) => Some(json!(truth)),
            (Shape::Bool, Value::Cell(text, _)) => match text.to_lowercase().as_str() {
                "true" | "yes" | "1" => Some(json!(true)),
                "false" | "no" | "0" => Some(json!(false)),
                _ => None,
            },
            (Shape::Number | Shape::Series(_), Value::Number(number)) => {
                number.is_finite().then(|| json!(number))
            }
            (Shape::Number | Shape::Series(_), Value::Whole(number)) => Some(json!(*number as f64)),
            (Shape::Number | Shape::Series(_), Value::Cell(text, decimal)) => {
                Some(decimal.parse(text).map_or_else(
                    |(problem, remedy)| {
                        self.error(node.origin, spot.place(), format!("{}: {problem}", spot.key), remedy);
                        stand_in(shape)
                    },
                    Json::from,
                ))
            }
            (Shape::Count, Value::Whole(_) | Value::Number(_)) => node
                .text()
                .and_then(|text| text.parse::<u64>().ok())
                .map(|count| json!(count.min(u32::MAX.into()))),
            (Shape::Text, _) => node.text().map(Json::from),
            (Shape::Choice(choices), Value::Text(text)) => choices.contains(text).then(|| json!(text)),
            (Shape::Series(_) | Shape::Profile(_), Value::List(items)) => {
                Some(self.conform_list(items, &Shape::Number, spot))
            }
            (Shape::List(inner, length), Value::List(items))
                if length.is_none_or(|length| length == items.len()) =>
            {
                Some(self.conform_list(items, inner, spot))
            }
            (Shape::Map(inner), Value::Table(entries)) => {
                let table = dotted(spot.table, spot.key);
                Some(
                    entries
                        .iter()
                        .map(|(key, node)| {
                            (key.clone(), self.conform(node, inner, Spot { table: &table, item: None, key }))
                        })
                        .collect::<Map<_, _>>()
                        .into(),
                )
            }
            (Shape::Table(_) | Shape::Profile(_), Value::Table(entries)) if spot.item.is_none() => {
                Some(self.conform_table(
                    node,
                    entries,
                    shape,
                    Spot { table: &dotted(spot.table, spot.key), ..Spot::default() },
                ))
            }
            (Shape::Table(_) | Shape::Series(_), Value::Table(entries)) => {
                Some(self.conform_table(node, entries, shape, spot))
            }
            _ => None,
        };
        typed.unwrap_or_else(|| {
            let name = if spot.key.is_empty() { "it" } else { spot.key };
            self.error(
                node.origin,
                spot.place(),
                format!("{name} is {}", shown(&node.value)),
                format!("give {}", wanted(shape)),
            );
            self.is_partial |=
                spot.item.is_none() && !matches!(shape, Shape::Number | Shape::Series(_) | Shape::Text);
            stand_in(shape)
        })
    }

    fn conform_list(&mut self, items: &[Node], shape: &Shape, spot: Spot<'_>) -> Json {
        let table = dotted(spot.table, spot.key);
        let spot_of = |i, node| {
            if matches!(shape, Shape::Table(_)) {
                Spot { table: &table, item: Some((i, node)), key: "" }
            } else {
                spot
            }
        };
        items.iter().enumerate().map(|(i, node)| self.conform(node, shape, spot_of(i, node))).collect()
    }

    fn conform_table(
        &mut self,
        node: &Node,
        entries: &[(String, Node)],
        shape: &Shape,
        spot: Spot<'_>,
    ) -> Json {
        let (fields, mut typed) = (shape.fields(), Map::new());
        for (key, value) in entries {
            let field = fields.iter().find(|field| field.key == *key).or_else(|| {
                let (near, remedy) = unknown_key(key, fields);
                self.error(
                    value.origin,
                    Spot { key: "", ..spot }.place(),
                    format!("unknown key \"{}\"", dotted(spot.key, key)),
                    remedy,
                );
                near.filter(|near| node.get(&near.key).is_none())
            });
            if let Some(field) = field {
                let nested = (!spot.key.is_empty()).then(|| dotted(spot.key, &field.key));
                typed.insert(
                    field.key.clone(),
                    self.conform(
                        value,
                        &field.shape,
                        Spot { key: nested.as_deref().unwrap_or(&field.key), ..spot },
                    ),
                );
            }
        }
        for field in fields {
            if field.required && !typed.contains_key(&field.key) {
                let key = dotted(spot.key, &field.key);
                self.error(
                    node.origin,
                    Spot { key: &key, ..spot }.place(),
                    format!("{key} is missing"),
                    format!("add it, as {}", wanted(&field.shape)),
                );
                self.is_partial |= spot.item.is_none()
                    && matches!(field.shape, Shape::Count | Shape::Table(_))
                    && field.key != "format";
                typed.insert(field.key.clone(), stand_in(&field.shape));
            }
        }
        typed.into()
    }
}
