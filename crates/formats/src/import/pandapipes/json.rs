//! JSON as Python writes it.

use serde_json::Value;

/// Python writes `NaN` and `Infinity` bare. They become null and a number too large for any column.
pub(super) fn parse(text: &str) -> serde_json::Result<Value> {
    let (mut strict, mut copied) = (String::new(), 0);
    let (mut is_quoted, mut is_escaped) = (false, false);
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = is_quoted,
            b'"' => is_quoted = !is_quoted,
            b'N' | b'I' if !is_quoted && at >= copied => {
                let words = [("NaN", "null"), ("Infinity", "1e308")];
                if let Some((word, number)) = words.iter().find(|(word, _)| text[at..].starts_with(word)) {
                    strict.extend([&text[copied..at], number]);
                    copied = at + word.len();
                }
            }
            _ => {}
        }
    }
    serde_json::from_str(&(strict + &text[copied..]))
}

/// What pandapipes wraps in `{"_class": …, "_object": …}`, where it may be written as text.
pub(super) fn unwrapped(value: &Value) -> Option<Value> {
    match value.get("_object").unwrap_or(value) {
        Value::String(text) => parse(text).ok(),
        inner => Some(inner.clone()),
    }
}
