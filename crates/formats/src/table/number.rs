//! Numbers with a decimal point or a decimal comma, and separators between thousands.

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

impl Decimal {
    pub(super) fn of<'a>(delimiter: Option<u8>, cells: impl Iterator<Item = &'a str>) -> Self {
        let usual = match delimiter {
            Some(b';') => ',',
            _ => '.',
        };
        // A workbook's true numbers always have a point, so they say nothing of its text cells.
        let mut seen = [delimiter.is_none(), false];
        for cell in cells.filter(|_| delimiter.is_some()) {
            for (k, mark) in ['.', ','].into_iter().enumerate() {
                seen[k] = seen[k]
                    || (cell.contains(mark)
                        && parse_with(cell, mark).is_some()
                        && parse_with(cell, other(mark)).is_none());
            }
        }
        match seen {
            _ if delimiter.is_none() => Self { shown: None, usual: Some('.') },
            [true, false] => Self { shown: Some('.'), usual: None },
            [false, true] => Self { shown: Some(','), usual: None },
            [true, true] => Self { shown: None, usual: None },
            [false, false] => Self { shown: None, usual: Some(usual) },
        }
    }

    /// A cell's number, or what is wrong with it and the remedy.
    pub fn parse(self, cell: &str) -> Result<f64, (String, &'static str)> {
        match (parse_with(cell, '.'), parse_with(cell, ',')) {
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
