//! The schema of the case file. It is generated from the types, and drives both editors and the reader's checks.

use std::sync::LazyLock;

use heatwatt_network::case::Case;
use serde_json::{Value, json};

use super::profile_file::ProfileFile;

/// The JSON Schema of the case file, for completion and checks in an editor.
pub fn case_schema() -> String {
    format!("{:#}\n", schema())
}

/// The types' schema, with the keys that the reader resolves before there are types.
fn schema() -> Value {
    let mut generator = schemars::SchemaGenerator::default();
    let file = generator.subschema_for::<ProfileFile>();
    let mut schema = generator.into_root_schema_for::<Case>().to_value();
    let list = std::mem::replace(
        &mut schema["properties"]["profiles"]["additionalProperties"],
        json!({ "$ref": "#/$defs/Profile" }),
    );
    schema["title"] = "heatwatt case".into();
    let types = &mut schema["$defs"];
    types["Profile"] =
        json!({ "description": "One value per period, or a column of a file.", "anyOf": [list, file] });
    types["ProfileFile"]["properties"]["where"]["additionalProperties"]["type"] =
        json!(["string", "integer"]);
    types["Horizon"]["properties"]["profiles_file"] = json!({ "type": "string", "description": "A CSV or xlsx file beside the case: a column per profile, a row per period." });
    types["Power"]["properties"]["matpower"] = json!({ "type": "string", "description": "A MATPOWER .m file that supplies buses, lines and thermal units." });
    types["Power"]["properties"]["load_scale"] =
        json!({ "$ref": "#/$defs/Series", "description": "A factor on the loads of the MATPOWER file." });
    for owner in ["/properties", "/$defs/Power/properties", "/$defs/Heat/properties"] {
        let properties = schema
            .pointer_mut(owner)
            .and_then(Value::as_object_mut)
            .into_iter()
            .flat_map(|keys| keys.values_mut());
        for rows in properties.filter(|property| property["items"]["$ref"].is_string()) {
            rows["type"] = json!(["array", "string"]);
            rows["description"] = format!(
                "{} A string names a CSV or xlsx file of them.",
                rows["description"].as_str().unwrap_or("")
            )
            .into();
        }
    }
    schema
}

/// What a value must look like.
pub(super) enum Shape {
    Bool,
    Number,
    Count,
    Text,
    Choice(Vec<String>),
    /// A number, a list of numbers, or a table of this shape that names a profile.
    Series(Box<Shape>),
    /// A list of numbers, or a table of this shape that names a file.
    Profile(Box<Shape>),
    /// With its length, if that is fixed.
    List(Box<Shape>, Option<usize>),
    /// Any keys.
    Map(Box<Shape>),
    Table(Vec<Field>),
}

pub(super) struct Field {
    pub key: String,
    pub shape: Shape,
    pub required: bool,
}

pub(super) static CASE: LazyLock<Shape> = LazyLock::new(|| {
    let schema = schema();
    Shape::of(&schema, &schema["$defs"])
});

impl Shape {
    fn of(schema: &Value, types: &Value) -> Self {
        let inner = |schema: &Value| Box::new(Self::of(schema, types));
        match schema["$ref"].as_str().and_then(|path| path.rsplit('/').next()) {
            Some("Series") => return Self::Series(inner(&types["ProfileRef"])),
            Some("Profile") => return Self::Profile(inner(&types["ProfileFile"])),
            Some(name) => return Self::of(&types[name], types),
            None if schema["anyOf"].is_array() => return Self::of(&schema["anyOf"][0], types),
            None => {}
        }
        if let Some(choices) = schema["oneOf"].as_array() {
            return Self::Choice(
                choices.iter().filter_map(|choice| choice["const"].as_str().map(str::to_owned)).collect(),
            );
        }
        match (schema["type"].as_str().or(schema["type"][0].as_str()), schema["properties"].as_object()) {
            (Some("boolean"), _) => Self::Bool,
            (Some("number"), _) => Self::Number,
            (Some("integer"), _) => Self::Count,
            (Some("array"), _) => {
                Self::List(inner(&schema["items"]), schema["maxItems"].as_u64().map(|length| length as usize))
            }
            (Some("object"), None) => Self::Map(inner(&schema["additionalProperties"])),
            (_, Some(properties)) => {
                let is_required = |key: &str| {
                    schema["required"].as_array().is_some_and(|keys| keys.iter().any(|other| other == key))
                };
                Self::Table(
                    properties
                        .iter()
                        .map(|(key, schema)| Field {
                            key: key.clone(),
                            shape: Self::of(schema, types),
                            required: is_required(key),
                        })
                        .collect(),
                )
            }
            _ => Self::Text,
        }
    }

    /// The keys of a table, or of the table form of a series or a profile.
    pub fn fields(&self) -> &[Field] {
        match self {
            Self::Table(fields) => fields,
            Self::Series(named) | Self::Profile(named) => named.fields(),
            _ => &[],
        }
    }

    pub fn field(&self, key: &str) -> Option<&Shape> {
        self.fields().iter().find(|field| field.key == key).map(|field| &field.shape)
    }
}
