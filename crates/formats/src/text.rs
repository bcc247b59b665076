//! Text files, in whichever encoding and line ending they were saved.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use heatwatt_network::{Fault, Place};
use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick};

/// The largest input file, apart from plans.
pub(crate) const MOST_BYTES: u64 = 256 << 20;

/// An error in a file, at a line where one is known.
pub(crate) fn fault(
    path: &Path,
    line: Option<usize>,
    problem: impl Into<String>,
    remedy: impl Into<String>,
) -> Fault {
    Fault::error(Place::file(&path.display().to_string(), line), problem, remedy)
}

pub(crate) fn bytes(path: &Path, most: u64) -> Result<Vec<u8>, Fault> {
    let unreadable = |error: std::io::Error| {
        fault(path, None, format!("it cannot be read: {error}"), "check the path and the permissions")
    };
    let too_large = || {
        fault(
            path,
            None,
            format!("it is over the limit of {} MB", most >> 20),
            "split the horizon or the network",
        )
    };
    let file = std::fs::File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > most {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > most { Err(too_large()) } else { Ok(bytes) }
}

/// The file's text, with `\n` for every line ending, and each accented letter spelled one way.
pub(crate) fn read(path: &Path) -> Result<String, Fault> {
    decode(path, &bytes(path, MOST_BYTES)?)
}

pub(crate) fn decode(path: &Path, bytes: &[u8]) -> Result<String, Fault> {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0));
    if let Some(line) = (encoding == WINDOWS_1252).then(|| line_in_other_script(bytes)).flatten() {
        let problem = "this line is neither UTF-8 nor Windows-1252, and the file does not say what it is";
        return Err(fault(path, Some(line), problem, "save the file as UTF-8"));
    }
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(&bytes[mark..])
        .filter(|text| !text.contains('\0'));
    let text = text.ok_or_else(|| {
        fault(
            path,
            None,
            format!("it is not text in {}, or it is damaged", encoding.name()),
            "save it as UTF-8 text",
        )
    })?;
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    Ok(composed(with_newlines(text)))
}

/// Also takes `\r\r\n` for one line ending, as Python on Windows writes it.
fn with_newlines(text: &str) -> String {
    let (mut plain, mut rest) = (String::with_capacity(text.len()), text);
    while let Some((line, after)) = rest.split_once('\r') {
        plain.extend([line, "\n"]);
        rest = after.strip_prefix("\r\n").or(after.strip_prefix('\n')).unwrap_or(after);
    }
    plain + rest
}

/// Each accented letter spelled one way. In a large table, often only the header has any.
pub(crate) fn composed(text: String) -> String {
    let is_composed = |line: &str| line.is_ascii() || is_nfc_quick(line.chars()) == IsNormalized::Yes;
    if text.is_ascii() || text.split('\n').all(is_composed) { text } else { text.nfc().collect() }
}

/// Latin text in UTF-16 has a zero in every other byte. What is not UTF-8 is most likely from Western Windows.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let start = &bytes[..bytes.len().min(512)];
    let zeros = |offset: usize| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    match [0, 1].map(|offset| 4 * zeros(offset) > start.len()) {
        [false, true] => UTF_16LE,
        [true, false] => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() || is_mostly_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Windows text hardly ever has a valid UTF-8 letter by chance, so a file with as many of them as faults is damaged UTF-8.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let count = |chunk: std::str::Utf8Chunk<'_>| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as i64
            - i64::from(!chunk.invalid().is_empty())
    };
    bytes.utf8_chunks().map(count).sum::<i64>() >= 0
}

/// Western words hardly have four accented letters in a row, while Cyrillic, Greek or Chinese ones are nothing else.
/// Comments do no harm, however they are read.
fn line_in_other_script(bytes: &[u8]) -> Option<usize> {
    let is_other = |line: &[u8]| {
        let data = line.split(|byte| b"#%".contains(byte)).next().unwrap_or(line);
        data.windows(4).any(|run| run.iter().all(|&byte| byte > 0xa0) && run[..2] != run[2..])
    };
    bytes.split(|&byte| byte == b'\n').position(is_other).map(|k| k + 1)
}

/// Finds the line of a byte.
pub(crate) struct Lines(Vec<usize>);

impl Lines {
    pub fn new(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at).collect())
    }

    /// From 1.
    pub fn of(&self, byte: usize) -> usize {
        1 + self.0.partition_point(|&end| end < byte)
    }
}
