//! Workbooks are read as a spreadsheet shows them, or refused.

use std::io::{Cursor, Write};

use heatwatt_network::plan::Stretch;

use crate::timed::{by_row, download, hours, prices, read, refused};

/// A sheet's attributes, its rows, and its merged ranges.
type Sheet<'a> = (&'a str, &'a [&'a str], &'a [&'a str]);

pub const SHOWN: &str = "name='Now'";

/// A cell is a number, `d` or `t` and the number of a date or a time, `=FORMULA>STORED`, or text, which `'` forces.
fn cell(place: String, text: &str) -> String {
    let dated = text
        .split_at_checked(1)
        .filter(|(kind, serial)| "dt".contains(kind) && serial.parse::<f64>().is_ok());
    match (dated, text.strip_prefix('=').and_then(|rest| rest.split_once('>'))) {
        _ if text.is_empty() => String::new(),
        (Some((kind, serial)), _) => {
            format!("<c r='{place}' s='{}'><v>{serial}</v></c>", 1 + u8::from(kind == "t"))
        }
        (_, Some((formula, stored))) => format!("<c r='{place}'><f>{formula}</f><v>{stored}</v></c>"),
        _ if text.parse::<f64>().is_ok() => format!("<c r='{place}'><v>{text}</v></c>"),
        _ => format!("<c r='{place}' t='inlineStr'><is><t>{}</t></is></c>", text.trim_start_matches('\'')),
    }
}

pub fn workbook(sheets: &[Sheet<'_>], settings: &str) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let (mut parts, mut listed, mut related) = (Vec::new(), String::new(), String::new());
    for (n, (attributes, rows, merged)) in (1..).zip(sheets) {
        listed += &format!("<sheet {attributes} sheetId='{n}' r:id='s{n}'/>");
        related += &format!(
            "<Relationship Id='s{n}' Type='{RELATIONS}/worksheet' Target='worksheets/sheet{n}.xml'/>"
        );
        let rows = String::from_iter((1..).zip(*rows).map(|(line, row)| {
            let cells =
                ('A'..).zip(row.split('|')).map(|(column, text)| cell(format!("{column}{line}"), text));
            format!("<row r='{line}'>{}</row>", String::from_iter(cells))
        }));
        let merged = String::from_iter(merged.iter().map(|range| format!("<mergeCell ref='{range}'/>")));
        let xml =
            format!("<worksheet><sheetData>{rows}</sheetData><mergeCells>{merged}</mergeCells></worksheet>");
        parts.push((format!("xl/worksheets/sheet{n}.xml"), xml));
    }
    let root = format!("<Relationship Id='w' Type='{RELATIONS}/officeDocument' Target='xl/workbook.xml'/>");
    parts.extend([
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        ("xl/workbook.xml".into(), format!("<workbook xmlns:r='{RELATIONS}'><sheets>{listed}</sheets>{settings}</workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{related}</Relationships>")),
        ("xl/styles.xml".into(), "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='22'/><xf numFmtId='20'/></cellXfs></styleSheet>".into()),
    ]);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.replace('\'', "\"").as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn plain(rows: &[&str]) -> Vec<u8> {
    workbook(&[(SHOWN, rows, &[])], "")
}

/// Each unit's cost.
fn costs(rows: &[&str], merged: &[&str], settings: &str) -> Result<Vec<f64>, String> {
    let book = workbook(&[(SHOWN, rows, merged)], settings);
    let network =
        read("periods = 1", "profiles.price = [1]\nthermal = 'data'", &book, &Stretch::default())?.network;
    Ok(network.case().thermal.iter().map(|unit| network.at(&unit.cost.p, 0)).collect())
}

#[test]
fn a_formula_counts_only_with_its_result() {
    let (header, recalculate) = ("id|bus|p_max_mw|cost.p", "<calcPr fullCalcOnLoad='1'/>");
    let with = |row: &str, settings: &str| costs(&[header, row], &[], settings);
    assert_eq!(with("g|a|5|=6*7>42", recalculate), Ok(vec![42.0]));
    assert_eq!(with("g|a|5|=7-7>0", ""), Ok(vec![0.0]));
    for (row, settings) in [("g|a|5|=6*7>", ""), ("g|a|5|=6*7>0", recalculate), ("=A1>|a|5|42", "")] {
        let message = with(row, settings).unwrap_err();
        assert!(
            message.starts_with("data:2:") && message.contains("formula that has not been calculated"),
            "{message}"
        );
    }
    let book = plain(&["time|price|spare", "d46042|1|=B2>", "d46042.041666667|=B2>|"]);
    assert_eq!(prices(download(&hours("2026-01-20", 1), "column = 'price'", &book)), [1.0]);
    refused(download(&hours("2026-01-20", 2), "column = 'price'", &book), &["data:3:", "formula"]);
    refused(by_row("periods = 2", &book), &["data:3:", "formula"]);
}

#[test]
fn a_merged_cell_counts_in_every_row_and_column() {
    let rows = ["Units of the works", "id|bus|p_max_mw|cost.p", "g|a|5|30", "h||5", "k||8"];
    assert_eq!(costs(&rows, &["A1:D1", "B3:B5", "D3:D4", "C5:D5"], ""), Ok(vec![30.0, 30.0, 8.0]));
    let wide = ["id|bus|p_max_mw||cost.p", "", "g|a|5||30"];
    assert_eq!(costs(&wide, &["A1:A2", "C1:D2", "C3:D3"], ""), Ok(vec![30.0]));
    let rows =
        ["Start|North||South", "|Volume|Price|Volume|Price", "d46042|7|1|7|3", "d46042.041666667|7|2|7|4"];
    let book = workbook(&[(SHOWN, &rows, &["A1:A2", "B1:C1", "D1:E1"])], "");
    assert_eq!(prices(download(&hours("2026-01-20", 2), "column = 'South Price'", &book)), [3.0, 4.0]);
    refused(
        download(&hours("2026-01-20", 2), "column = 'Price'", &book),
        &["\"North Price\", \"South Price\""],
    );
}

#[test]
fn a_hidden_sheet_gives_way() {
    let (old, now) =
        (["time|price", "d46042|9", "d46042.041666667|9"], ["time|price", "d46042|1", "d46042.041666667|2"]);
    let with = |state: &str, shown: &[&str]| {
        workbook(&[(&format!("name='Old' state='{state}'"), &old, &[]), (SHOWN, shown, &[])], "")
    };
    let read = |keys: &str, book: Vec<u8>| {
        download(&hours("2026-01-20", 2), &format!("column = 'price'{keys}"), book)
    };
    for state in ["hidden", "veryHidden"] {
        assert_eq!(prices(by_row("periods = 2", with(state, &["price", "1", "2"]))), [1.0, 2.0]);
        assert_eq!(prices(read("", with(state, &now))), [1.0, 2.0]);
    }
    assert_eq!(prices(read(", sheet = 'old'", with("hidden", &now))), [9.0, 9.0]);
    refused(read("", with("hidden", &["About"])), &["hidden sheet", "\"Old\""]);
    refused(read("", with("visible", &now)), &["two values", "sheet = \"Old\""]);
    refused(read(", sheet = 'New'", with("visible", &now)), &["no sheet \"New\""]);
}

#[test]
fn date_and_time_cells() {
    for rows in [
        ["date|time|price", "d46042|t0.958333333|1", "d46043|t0|2", "d46043|t0.041666667|3"],
        ["date|time|price", "d46042|t0.958333333|1", "d46042|t1|2", "d46043|t0.041666667|3"],
        ["Tag|Uhrzeit|price", "d46042|t0.958333333|1", "d46043|t1|2", "|t1.041666667|3"],
    ] {
        assert_eq!(by_row("periods = 3", plain(&rows)).unwrap().network.stamps()[2], "2026-01-21 01:00:00");
        assert_eq!(prices(download(&hours("2026-01-21", 2), "column = 'price'", plain(&rows))), [2.0, 3.0]);
    }
    let running = plain(&["time|price", "t0.958333333|1", "t1|2", "t1.041666667|3"]);
    assert_eq!(
        by_row("periods = 3", running).unwrap().network.stamps(),
        ["23:00:00", "00:00:00", "01:00:00"]
    );
}

#[test]
fn a_true_number_is_never_ambiguous_though_text_may_be() {
    assert_eq!(prices(by_row("periods = 2", plain(&["price", "975", "1.125"]))), [975.0, 1.125]);
    refused(by_row("periods = 2", plain(&["price", "975", "'1.125"])), &["1.125 or 1125"]);
}
