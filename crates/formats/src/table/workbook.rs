//! The sheets of an xlsx workbook, with what their cells show.

use std::collections::HashSet;
use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetVisible, Xlsx, XlsxError};
use heatwatt_network::Fault;
use jiff::SignedDuration;
use jiff::civil::{Date, Time};

use super::Row;
use super::sheet::Sheet;
use crate::text;

/// What stands for a formula whose result the file does not hold.
pub(crate) const UNCALCULATED: &str = "#UNCALCULATED";

/// The most cells read from a sheet, with the empty ones between them.
const MOST_CELLS: usize = 50_000_000;
const END_OF_DAY: &str = "24:00:00";

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn sheets(path: &Path, bytes: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let unreadable = |error: XlsxError| {
        let problem = format!("it cannot be read as an xlsx workbook: {error}");
        text::fault(
            path,
            None,
            problem,
            "unpack it if it is a zip archive; or save it again as xlsx, or as CSV",
        )
    };
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(unreadable)?;
    let is_stale = asks_for_recalculation(bytes).unwrap_or(false);
    let mut sheets = Vec::new();
    for sheet in workbook.sheets_metadata().to_vec() {
        match rows(&mut workbook, &sheet.name, is_stale) {
            Ok(rows) => {
                let is_hidden = sheet.visible != SheetVisible::Visible;
                sheets.push(Sheet { name: Some(sheet.name), is_hidden, rows });
            }
            Err(XlsxError::NotAWorksheet(_)) => {}
            Err(error) => return Err(unreadable(error)),
        }
    }
    Ok(sheets)
}

/// Programs that cannot calculate store 0 for each formula, and ask the spreadsheet to calculate on opening.
fn asks_for_recalculation(bytes: &[u8]) -> Option<bool> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).ok()?;
    let mut xml = String::new();
    archive.by_name("xl/workbook.xml").ok()?.take(text::MOST_BYTES).read_to_string(&mut xml).ok()?;
    let value = xml.split_once("fullCalcOnLoad")?.1.trim_start_matches(['=', ' ', '"', '\'']);
    Some(value.starts_with('1') || value.starts_with("true"))
}

#[derive(Clone, Default)]
struct Cell {
    text: String,
    is_number: bool,
}

/// The rows that have anything in them: a stray cell far from the rest must not make a huge grid.
#[derive(Default)]
struct Grid {
    rows: Vec<(u32, Vec<Cell>)>,
    /// The columns that have anything in them.
    columns: HashSet<u32>,
    size: usize,
}

fn rows(workbook: &mut Workbook<'_>, name: &str, is_stale: bool) -> Result<Vec<Row>, XlsxError> {
    let (mut grid, mut running_clocks) = (Grid::default(), HashSet::new());
    let mut reader = workbook.worksheet_cells_reader(name)?;
    while let Some(record) = reader.next_cell_with_formula_metadata()? {
        let ((line, column), mut cell) = (record.pos, content(&record.value));
        let is_placeholder = is_stale && ["", "0"].contains(&cell.text.as_str());
        if record.formula.is_some() && (is_placeholder || record.value == DataRef::Empty) {
            cell = Cell { text: UNCALCULATED.into(), is_number: false };
        }
        if matches!(record.value, DataRef::DateTime(serial) if is_clock(&serial) && serial.as_f64() > 1.00001)
        {
            running_clocks.insert(column as usize);
        }
        if !cell.text.is_empty() {
            if grid.rows.last().is_none_or(|row| row.0 != line) {
                grid.rows.push((line, Vec::new()));
            }
            grid.columns.insert(column);
            grid.put(grid.rows.len() - 1, column, cell)?;
        }
    }
    drop(reader);
    grid.rows.sort_by_key(|row| row.0);
    for region in workbook.merge_cells_by_sheet_name(name)? {
        grid.spread(region)?;
    }
    let row = |(line, cells): &(u32, Vec<Cell>)| {
        // A clock that runs on past midnight has begun a new day, where one that stops there has ended one.
        let texts = cells.iter().enumerate().map(|(column, cell)| match cell.text.as_str() {
            END_OF_DAY if running_clocks.contains(&column) => "00:00:00",
            text => text,
        });
        let mut row = Row::new(*line as usize + 1, texts)?;
        row.is_number = cells.iter().map(|cell| cell.is_number).collect();
        Some(row)
    };
    Ok(grid.rows.iter().filter_map(row).collect())
}

impl Grid {
    fn spend(&mut self, cells: usize) -> Result<(), XlsxError> {
        self.size += cells;
        if self.size > MOST_CELLS {
            return Err(XlsxError::Unexpected("a sheet is over the limit of 50 million cells"));
        }
        Ok(())
    }

    fn put(&mut self, row: usize, column: u32, cell: Cell) -> Result<(), XlsxError> {
        let (column, before) = (column as usize, self.rows[row].1.len());
        self.spend((column + 1).saturating_sub(before))?;
        let cells = &mut self.rows[row].1;
        cells.resize(before.max(column + 1), Cell::default());
        cells[column] = cell;
        Ok(())
    }

    /// A merged cell counts in every row and column that it covers, but for those that hold nothing else.
    fn spread(&mut self, Dimensions { start, end }: Dimensions) -> Result<(), XlsxError> {
        let first = self.rows.partition_point(|row| row.0 < start.0);
        let corner = self.rows.get(first).filter(|row| row.0 == start.0);
        let Some(cell) = corner.and_then(|row| row.1.get(start.1 as usize)).cloned() else { return Ok(()) };
        let columns = Vec::from_iter(self.columns.iter().copied().filter(|k| (start.1..=end.1).contains(k)));
        for row in first..self.rows.partition_point(|row| row.0 <= end.0) {
            self.spend(columns.len() * (1 + cell.text.len() / 32))?;
            columns.iter().try_for_each(|&column| self.put(row, column, cell.clone()))?;
        }
        Ok(())
    }
}

fn content(value: &DataRef<'_>) -> Cell {
    let text = match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(serial) => time(serial).unwrap_or_else(|| "#DATE".into()),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    };
    Cell { text: text::composed(text), is_number: matches!(value, DataRef::Int(_) | DataRef::Float(_)) }
}

/// A time of day that is filled down runs on into the first days of 1900.
fn is_clock(serial: &ExcelDateTime) -> bool {
    serial.as_f64() < 367.0
}

/// A date or time cell as text, to the nearest second.
fn time(serial: &ExcelDateTime) -> Option<String> {
    if is_clock(serial) {
        let seconds = (86_400.0 * serial.as_f64()).round() as i64;
        let clock = Time::midnight().wrapping_add(SignedDuration::from_secs(seconds));
        return (seconds >= 0).then(|| if seconds == 86_400 { END_OF_DAY.into() } else { clock.to_string() });
    }
    let (year, month, day, hour, minute, second, milli) = serial.to_ymd_hms_milli();
    let seconds =
        3600 * i64::from(hour) + 60 * i64::from(minute) + i64::from(second) + i64::from(milli >= 500);
    let midnight = Date::new(year as i16, month as i8, day as i8).ok()?.to_datetime(Time::midnight());
    let clock = midnight.checked_add(SignedDuration::from_secs(seconds)).ok()?;
    Some(clock.strftime("%Y-%m-%d %H:%M:%S").to_string())
}
