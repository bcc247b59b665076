//! Cases in MAT-files of level 5, which MATLAB's `save`, Octave's `save -v7` and SciPy's `savemat` write.
//!
//! The layout is that of MathWorks' "MAT-File Format". The arrays become the statements of a case file, so that
//! both forms go through the same checks.

use std::fmt::Write;
use std::io::Read;
use std::path::Path;

use flate2::read::ZlibDecoder;
use heatwatt_network::Fault;

use crate::text;

const RESAVE: &str = "load it in MATPOWER, and write it out with `savecase('name.m', mpc)`";
const HEADER_BYTES: usize = 128;
/// Fields that are read as numbers. Of any other, it matters only that it is there.
const TABLES: [&str; 7] = ["version", "baseMVA", "bus", "gen", "branch", "gencost", "dcline"];
/// The most that a file's compressed arrays may grow to.
const MOST_BYTES: u64 = 64 << 20;

// Types of elements, and classes of arrays.
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const STRUCT: u8 = 2;
const CHAR: u8 = 4;
const NUMERIC: std::ops::RangeInclusive<u8> = 6..=15;

pub(super) fn is_mat_file(path: &Path, bytes: &[u8]) -> bool {
    bytes.starts_with(b"MATLAB ")
        || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("mat"))
}

pub(super) fn as_script(path: &Path, bytes: &[u8]) -> Result<String, Fault> {
    let refusal = |problem: &str| text::fault(path, None, problem, RESAVE);
    if bytes.get(HEADER_BYTES - 4..HEADER_BYTES) != Some(b"\x00\x01IM") {
        return Err(refusal("only MAT-files saved with -v6 or -v7 can be read, and this is another kind"));
    }
    let damaged = || refusal("this MAT-file is damaged, or too large");
    let variables = variables(&bytes[HEADER_BYTES..]).ok_or_else(damaged)?;
    let arrays =
        variables.iter().map(|bytes| Array::read(bytes)).collect::<Option<Vec<_>>>().ok_or_else(damaged)?;
    // As in `loadcase`: the struct `mpc`, or else the separate matrices of version 1.
    let fields = match arrays.iter().find(|array| array.name == "mpc" && array.class == STRUCT) {
        Some(case) => case.fields().ok_or_else(damaged)?,
        None => arrays.iter().filter(|array| TABLES[1..].contains(&array.name.as_str())).cloned().collect(),
    };
    if !fields.iter().any(|field| field.name == "bus") {
        return Err(refusal("this MAT-file has neither a struct `mpc` nor a matrix `bus`"));
    }
    let mut script = String::from(if arrays.iter().any(|array| array.name == "mpc") {
        ""
    } else {
        "mpc.version = '1';\n"
    });
    for field in fields
        .iter()
        .filter(|field| field.name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_'))
    {
        if field.name.starts_with(|first: char| first.is_ascii_alphabetic()) {
            let _ = writeln!(script, "mpc.{} = {};", field.name, field.literal().ok_or_else(damaged)?);
        }
    }
    Ok(script)
}

/// The content of each array at the top of the file.
fn variables(mut rest: &[u8]) -> Option<Vec<Vec<u8>>> {
    let (mut variables, mut room) = (Vec::new(), MOST_BYTES);
    while !rest.is_empty() {
        match element(&mut rest)? {
            (MATRIX, content) => variables.push(content.to_vec()),
            (COMPRESSED, packed) => {
                let mut inflated = Vec::new();
                room -= ZlibDecoder::new(packed).take(room).read_to_end(&mut inflated).ok()? as u64;
                variables.push(element(&mut &inflated[..]).filter(|(kind, _)| *kind == MATRIX)?.1.to_vec());
            }
            _ => return None,
        }
    }
    Some(variables)
}

/// Takes the next element off `rest`: its type and its content.
fn element<'a>(rest: &mut &'a [u8]) -> Option<(u32, &'a [u8])> {
    let word = |at: usize| Some(u32::from_le_bytes(rest.get(at..at + 4)?.try_into().ok()?));
    // Up to four bytes share their eight with a short tag.
    let (kind, start, length) = match word(0)? {
        short if short >> 16 != 0 => (short & 0xffff, 4, (short >> 16) as usize),
        kind => (kind, 8, word(4)? as usize),
    };
    let end = length.checked_add(start)?;
    let content = rest.get(start..end)?;
    *rest = rest.get(if kind == COMPRESSED { end } else { end.next_multiple_of(8) }..).unwrap_or_default();
    Some((kind, content))
}

/// An array may be stored in a narrower type than its own.
fn numbers((kind, bytes): (u32, &[u8])) -> Option<Vec<f64>> {
    macro_rules! each {
        ($type:ty) => {
            bytes.as_chunks().0.iter().map(|chunk| <$type>::from_le_bytes(*chunk) as f64).collect()
        };
    }
    Some(match kind {
        1 => each!(i8),
        2 | 16 => each!(u8),
        3 => each!(i16),
        4 | 17 => each!(u16),
        5 => each!(i32),
        6 | 18 => each!(u32),
        7 => each!(f32),
        9 => bytes.as_chunks().0.iter().map(|chunk| f64::from_le_bytes(*chunk)).collect(),
        12 => each!(i64),
        13 => each!(u64),
        _ => return None,
    })
}

#[derive(Clone, Default)]
struct Array<'a> {
    name: String,
    class: u8,
    rows: usize,
    count: usize,
    /// The elements after its name.
    content: &'a [u8],
}

impl<'a> Array<'a> {
    fn read(mut content: &'a [u8]) -> Option<Self> {
        if content.is_empty() {
            return Some(Self::default());
        }
        let class = *element(&mut content)?.1.first()?;
        // Objects of newer classes have no dimensions, and no case needs them.
        if class > *NUMERIC.end() {
            return Some(Self { class, count: 1, ..Self::default() });
        }
        let sizes = numbers(element(&mut content)?)?;
        let name = String::from_utf8_lossy(element(&mut content)?.1).into_owned();
        let (rows, count) = (*sizes.first()? as usize, sizes.iter().product::<f64>() as usize);
        Some(Self { name, class, rows, count, content })
    }

    /// Those of a single struct.
    fn fields(&self) -> Option<Vec<Self>> {
        let mut rest = self.content;
        let width = *numbers(element(&mut rest)?)?
            .first()
            .filter(|width| **width >= 1.0 && self.count == 1)? as usize;
        let names = element(&mut rest)?.1;
        let field = |padded: &[u8]| {
            let name = String::from_utf8_lossy(padded.split(|byte| *byte == 0).next()?).into_owned();
            Some(Self { name, ..Self::read(element(&mut rest)?.1)? })
        };
        names.chunks(width).map(field).collect()
    }

    /// Its value in MATLAB's syntax.
    fn literal(&self) -> Option<String> {
        if self.count == 0 {
            return Some("[]".into());
        }
        if !TABLES.contains(&self.name.as_str()) {
            return Some("1".into());
        }
        if self.class != CHAR && !NUMERIC.contains(&self.class) {
            return Some("'not numbers'".into());
        }
        let values = numbers(element(&mut { self.content })?).filter(|values| values.len() == self.count)?;
        if self.class == CHAR {
            let digits =
                values.iter().map(|&code| char::from(code as u8)).filter(char::is_ascii_alphanumeric);
            return Some(format!("'{}'", String::from_iter(digits)));
        }
        // Stored column by column.
        let row = |k: usize| {
            Vec::from_iter(values.iter().skip(k).step_by(self.rows).map(|value| format!("{value:?}")))
                .join(", ")
        };
        Some(format!("[{}]", Vec::from_iter((0..self.rows.min(self.count)).map(row)).join(";\n")))
    }
}
