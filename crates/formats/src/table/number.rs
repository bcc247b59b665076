//! Numbers with a decimal point or a decimal comma, and separators between thousands.

use super::Row;
use super::workbook::UNCALCULATED;

/// The numbers that weather services and loggers write for no value.
pub(crate) const MISSING: [f64; 5] = [-999.0, -999.9, -9999.0, -9999.9, -99999.0];

/// Marks between thousands that are never decimal marks.
const SPACERS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// The decimal mark of a file.
#[derive(Clone, Copy)]
pub(crate) struct Decimal {
    /// The mark that its numbers show, if they agree on one.
    shown: Option<char>,
    /// The mark that goes with its separator, which settles `1.234` or `1,234` where no number shows one.
    usual: Option<char>,
}

fn other(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

/// The value of `text` if `mark` is the decimal mark.
fn parse_with(text: &str, mark: char) -> Option<f64> {
    let text = text.replace('−', "-");
    let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
    let digits = whole.trim_start_matches(['-', '+']);
    let groups: Vec<&str> = digits.split(|c| c == other(mark) || SPACERS.contains(&c)).collect();
    let is_grouped = (1..=3).contains(&groups[0].len())
        && !groups[0].starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit()));
    let point = if text.contains(mark) { "." } else { "" };
    let plain = format!("{}{}{point}{fraction}", &whole[..whole.len() - digits.len()], groups.concat());
    plain.parse().ok().filter(|value: &f64| value.is_finite() && (groups.len() == 1 || is_grouped))
}

/// Whether a cell is one number with a decimal point, and another with a decimal comma.
pub(super) fn is_ambiguous(cell: &str) -> bool {
    may_be_grouped(cell)
        && parse_with(cell, '.').zip(parse_with(cell, ',')).is_some_and(|(point, comma)| point != comma)
}

/// What is wrong with a formula whose result is not stored, and the remedy.
pub(crate) fn uncalculated() -> (String, &'static str) {
    (
        "the cell is a formula that has not been calculated".into(),
        "open the workbook in a spreadsheet, recalculate and save it; or write values in place of formulas",
    )
}

fn may_be_grouped(cell: &str) -> bool {
    cell.len() > 4 && b".,".contains(&cell.as_bytes()[cell.len() - 4])
}

impl Decimal {
    pub(super) fn stated(mark: char) -> Self {
        Self { shown: Some(mark), usual: None }
    }

    /// From these columns of these rows. A workbook's true numbers say nothing of its text cells.
    pub(super) fn of<'a>(
        delimiter: Option<u8>,
        rows: impl Iterator<Item = &'a Row>,
        columns: &[usize],
    ) -> Self {
        let (mut seen, mut has_hundreds, mut has_ambiguous) = ([false; 2], false, false);
        for (row, &column) in rows.flat_map(|row| columns.iter().map(move |column| (row, column))) {
            let cell = row.cell(column);
            let digits = cell.trim_start_matches('-');
            has_hundreds |= digits.len() == 3 && digits.bytes().all(|byte| byte.is_ascii_digit());
            if row.is_number.get(column) == Some(&true) {
                continue;
            }
            has_ambiguous = has_ambiguous || is_ambiguous(cell);
            for (k, mark) in ['.', ','].into_iter().enumerate() {
                seen[k] = seen[k]
                    || (cell.contains(mark)
                        && parse_with(cell, mark).is_some()
                        && parse_with(cell, other(mark)).is_none());
            }
        }
        // `1.020` among `980` is more likely a thousand than one, unless commas divide the cells.
        let may_be_thousands = has_hundreds && has_ambiguous;
        let (shown, usual) = match (seen, delimiter) {
            ([is_point, is_comma], None) => {
                (None, Some('.').filter(|_| !(has_ambiguous && is_comma || may_be_thousands && !is_point)))
            }
            ([true, false], _) => (Some('.'), None),
            ([false, true], _) => (Some(','), None),
            ([true, true], _) => (None, None),
            (_, Some(b',')) => (None, Some('.')),
            _ if may_be_thousands => (None, None),
            (_, Some(b';')) => (None, Some(',')),
            _ => (None, Some('.')),
        };
        Self { shown, usual }
    }

    /// Takes the mark that other columns show, where these show none.
    pub(super) fn or(self, others: Self) -> Self {
        Self { shown: self.shown.or(others.shown), ..self }
    }

    /// A cell's number, or what is wrong with it and the remedy.
    pub fn parse(self, cell: &str) -> Result<f64, (String, &'static str)> {
        // Most cells have one mark at most, and not where it could divide thousands.
        let plain = cell.parse().or_else(|_| cell.replacen(',', ".", 1).parse()).ok();
        if let Some(plain) = plain.filter(|value: &f64| value.is_finite() && !may_be_grouped(cell)) {
            return Ok(plain);
        }
        match (parse_with(cell, '.'), parse_with(cell, ',')) {
            (None, None) if cell == UNCALCULATED => Err(uncalculated()),
            (None, None) if cell.is_empty() => {
                Err(("the cell is empty".into(), "fill the gap with a number"))
            }
            (None, None) => {
                Err((format!("\"{cell}\" is not a number"), "give a plain finite number, without a unit"))
            }
            (Some(value), None) | (None, Some(value)) => Ok(value),
            (Some(point), Some(comma)) if point == comma => Ok(point),
            (Some(point), Some(comma)) => match self.shown.or(self.usual.filter(|&mark| cell.contains(mark)))
            {
                Some(mark) => Ok(if mark == '.' { point } else { comma }),
                None => Err((
                    format!("\"{cell}\" is ambiguous: it could be {point} or {comma}"),
                    "save the file without thousands separators and with one kind of decimal mark, or add a trailing 0 to a decimal",
                )),
            },
        }
    }
}
