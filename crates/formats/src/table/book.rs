//! All the rows of a CSV or xlsx file, before any of them is taken for a header.

use std::path::{Path, PathBuf};

use heatwatt_network::Fault;

use super::sheet::{Score, Sheet};
use super::{Row, delimited, workbook};
use crate::text;

pub(crate) struct Book {
    pub path: PathBuf,
    /// A CSV file has one, without a name.
    pub sheets: Vec<Sheet>,
    /// What stands between the cells; none in a workbook.
    pub delimiter: Option<u8>,
}

impl Book {
    /// `judge` scores the best header among a file's first rows, and so chooses the separator.
    pub(super) fn open(path: &Path, judge: impl Fn(&[Row]) -> Option<Score>) -> Result<Self, Fault> {
        let bytes = text::bytes(path, text::MOST_BYTES)?;
        let (sheets, delimiter) = if bytes.starts_with(b"PK\x03\x04") {
            (workbook::sheets(path, &bytes)?, None)
        } else if bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            let problem = "it is an old or a password-protected Excel file";
            return Err(text::fault(path, None, problem, "save it as xlsx or CSV"));
        } else {
            let (rows, delimiter) = delimited::rows(path, &text::decode(path, &bytes)?, judge)?;
            (vec![Sheet { name: None, is_hidden: false, rows }], Some(delimiter))
        };
        Ok(Self { path: path.to_owned(), sheets, delimiter })
    }
}
