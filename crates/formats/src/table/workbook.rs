//! The rows of an xlsx workbook.

use std::io::Cursor;
use std::path::Path;

use calamine::{DataRef, Reader, Xlsx, XlsxError};
use heatwatt_network::Fault;

use super::{Row, find_header};
use crate::text;

/// The most cells read from a sheet, with the empty ones between them.
const MOST_CELLS: usize = 50_000_000;

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// The rows of the one sheet whose header has most of the `wanted` keys.
pub(super) fn rows(path: &Path, bytes: Vec<u8>, wanted: &[String]) -> Result<Vec<Row>, Fault> {
    let unreadable = |error: XlsxError| {
        text::fault(
            path,
            None,
            format!("it cannot be read as an xlsx workbook: {error}"),
            "save it again as xlsx, or as CSV",
        )
    };
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(unreadable)?;
    let mut sheets = Vec::new();
    for name in workbook.sheet_names() {
        match sheet(&mut workbook, &name) {
            Ok(rows) => sheets.extend(find_header(&rows, wanted).map(|(_, (found, _))| (found, name, rows))),
            Err(XlsxError::NotAWorksheet(_)) => {}
            Err(error) => return Err(unreadable(error)),
        }
    }
    let most = sheets.iter().map(|sheet| sheet.0).max().unwrap_or(0);
    sheets.retain(|sheet| sheet.0 == most);
    match &sheets[..] {
        [first, second, ..] if most > 0 => Err(text::fault(
            path,
            None,
            format!("the sheets \"{}\" and \"{}\" both have the columns needed", first.1, second.1),
            "keep the data on one sheet",
        )),
        _ => Ok(sheets.into_iter().next().map_or(Vec::new(), |sheet| sheet.2)),
    }
}

/// Reads cell by cell: a stray cell far from the rest must not make a huge grid.
fn sheet(workbook: &mut Workbook, name: &str) -> Result<Vec<Row>, XlsxError> {
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let (mut grid, mut count): (Vec<(u32, Vec<String>)>, usize) = (Vec::new(), 0);
    while let Some(cell) = reader.next_cell()? {
        let ((line, column), content) = (cell.get_position(), content(cell.get_value()));
        if grid.last().is_none_or(|row| row.0 != line) {
            grid.push((line, Vec::new()));
        }
        let Some((_, cells)) = grid.last_mut().filter(|_| !content.is_empty()) else { continue };
        let width = cells.len().max(column as usize + 1);
        count += width - cells.len();
        if count > MOST_CELLS {
            return Err(XlsxError::Unexpected("a sheet is over the limit of 50 million cells"));
        }
        cells.resize(width, String::new());
        cells[column as usize] = content;
    }
    Ok(grid.into_iter().filter_map(|(line, cells)| Row::new(line as usize + 1, cells.into_iter())).collect())
}

fn content(value: &DataRef<'_>) -> String {
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(serial) => {
            super::stamp::from_parts(serial.to_ymd_hms_milli(), serial.as_f64() < 1.0)
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
