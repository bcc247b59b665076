//! What is written reads back, and what earlier releases stored still opens whole.

use std::fs;
use std::path::Path;

use heatwatt_formats::{
    case_from_json, case_schema, case_to_toml, parse_case, parse_plan, plan_to_json, write_atomic,
};
use serde_json::Value;

const CASE: &str = include_str!("format-1/case.toml");
const PLAN: &str = include_str!("format-1/plan.json");

fn docs(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs").join(name)).unwrap()
}

/// Whether everything in `stored` is in `read` too.
fn is_within(stored: &Value, read: &Value) -> bool {
    match stored {
        Value::Object(entries) => entries.iter().all(|(key, value)| is_within(value, &read[key])),
        Value::Array(items) => items.iter().enumerate().all(|(i, item)| is_within(item, &read[i])),
        _ => stored == read,
    }
}

#[test]
fn format_1_opens_whole() {
    let network = parse_case(CASE, ".".as_ref()).unwrap();
    assert!(is_within(&toml::from_str(CASE).unwrap(), &serde_json::to_value(network.case()).unwrap()));
    let again = plan_to_json(&parse_plan(PLAN).unwrap());
    assert!(is_within(&serde_json::from_str(PLAN).unwrap(), &serde_json::from_str(&again).unwrap()));
}

#[test]
fn cases_read_back_from_toml_and_json() {
    for text in
        heatwatt_fixtures::EXAMPLES.iter().map(|example| example.toml).chain([CASE, crate::plants::ROOM])
    {
        let network = parse_case(text, ".".as_ref()).unwrap();
        assert_eq!(network.warnings(), []);
        assert_eq!(parse_case(&case_to_toml(network.case()), ".".as_ref()).unwrap().case(), network.case());
        assert_eq!(
            case_from_json(&serde_json::to_value(network.case()).unwrap(), ".".as_ref()).unwrap().case(),
            network.case()
        );
    }
}

#[test]
fn a_later_or_broken_plan_is_refused() {
    assert!(
        parse_plan(r#"{ "format": 2, "cost": {} }"#)
            .unwrap_err()
            .to_string()
            .contains("plan format 2 is not known")
    );
    assert!(parse_plan(&PLAN[..PLAN.len() / 2]).unwrap_err().to_string().contains("this is not a plan"));
}

#[test]
fn a_write_is_whole_or_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (file, taken) = (folder.path().join("plan.json"), folder.path().join("taken"));
    write_atomic(&file, b"a long first version").unwrap();
    write_atomic(&file, b"second").unwrap();
    fs::create_dir(&taken).unwrap();
    assert!(write_atomic(&taken, b"third").is_err());
    assert_eq!(fs::read(file).unwrap(), b"second");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let pipe = folder.path().join("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let path = pipe.clone();
    let reader = std::thread::spawn(move || fs::read(path).unwrap());
    write_atomic(&pipe, b"plan").unwrap();
    assert!(!pipe.is_file());
    assert_eq!(reader.join().unwrap(), b"plan");
}

#[test]
fn the_published_schema_is_current_and_the_manual_has_every_key() {
    let schema: Value = serde_json::from_str(&case_schema()).unwrap();
    let published: Value = serde_json::from_str(&docs("case.schema.json")).unwrap();
    assert!(published == schema, "run: cargo run -- schema > docs/case.schema.json");
    let manual = docs("case-format.md");
    let tables = schema["$defs"].as_object().unwrap().values().chain([&schema]);
    for key in tables.filter_map(|table| table["properties"].as_object()).flat_map(|keys| keys.keys()) {
        assert!(manual.contains(&format!("{key}`")), "docs/case-format.md lacks {key}");
    }
}
