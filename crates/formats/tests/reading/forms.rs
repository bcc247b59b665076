//! Files as people really save them give the clean file's case.

use heatwatt_network::case::Series;

use crate::{CASE, PIPES, PROFILES, assert_refused, edited, village_with};

#[track_caller]
fn assert_same(name: &str, bytes: &[u8]) {
    let read = village_with(&[(name, bytes)]).unwrap_or_else(|faults| panic!("{faults}"));
    assert_eq!(read.case(), village_with(&[]).unwrap().case());
}

/// The village's stamps when its profiles have these.
fn stamps(times: [&str; 4]) -> Result<Vec<String>, heatwatt_network::Faults> {
    let text =
        times.iter().fold("time;heat;spot price\n".to_owned(), |text, time| format!("{text}{time};1;2\n"));
    village_with(&[("profiles.csv", text.as_bytes())]).map(|network| network.case().horizon.time.clone())
}

#[test]
fn the_clean_files_give_their_values() {
    let network = village_with(&[]).unwrap();
    assert_eq!(network.case().profiles["spot price"], [1041.5, -3.25, 28.0, 30.75]);
    assert_eq!(network.at(&network.consumers()[0].load_mw, 2), 0.375);
    assert_eq!((network.pipes()[0].length_m, network.pipes()[1].to.as_str()), (1250.5, "Süd"));
    assert_eq!(network.case().horizon.time[3], "2024-02-01 01:00:00");
    assert_eq!(network.warnings(), []);
}

#[test]
fn encodings_and_line_endings() {
    for (name, text) in [("village.toml", CASE), ("pipes.csv", PIPES), ("profiles.csv", PROFILES)] {
        let marked = format!("\u{feff}{text}");
        assert_same(name, marked.as_bytes());
        for text in [text, &marked] {
            assert_same(name, &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
            assert_same(name, &text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<u8>>());
        }
        assert_same(name, &text.chars().map(|c| c as u8).collect::<Vec<u8>>());
        assert_same(name, text.replace('\n', "\r\n").as_bytes());
        assert_same(name, text.replace('\n', "\r").as_bytes());
        assert_same(name, text.replace('ü', "u\u{308}").as_bytes());
    }
    assert_refused(village_with(&[("village.toml", &[CASE.as_bytes(), b"# \xff"].concat())]), "damaged");
}

#[test]
fn another_code_page_is_refused_outside_comments() {
    let cyrillic: &[u8] = b"\xd8\xea\xee\xeb\xe0";
    let western = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<u8>>();
    let pipes = [&western(PIPES), cyrillic, b",10,11,5,0.3,9,0"].concat();
    assert_refused(village_with(&[("pipes.csv", &pipes)]), "pipes.csv:4: this line is neither UTF-8 nor");
    assert_same("village.toml", &[&western(CASE)[..], b"# ", cyrillic].concat());
}

#[test]
fn separators_titles_empty_rows_and_headers() {
    for (name, text) in [("pipes.csv", PIPES), ("profiles.csv", PROFILES)] {
        let (header, rows) = text.split_once('\n').unwrap();
        assert_same(name, text.replace(',', ";").replace('.', ",").as_bytes());
        assert_same(name, text.replace(',', "\t").as_bytes());
        assert_same(name, format!("Export of 3 May, by the works\n\n{text}").as_bytes());
        assert_same(name, text.replace('\n', "\n,,\n\n").as_bytes());
        assert_same(
            name,
            format!("{}\n{rows}", header.to_uppercase().replace('_', " ").replace(',', " , ")).as_bytes(),
        );
    }
    assert_same("pipes.csv", PIPES.replace(',', ";").replace('.', ",").replace("1250", "1.250").as_bytes());
    assert_same("pipes.csv", PIPES.replace("1250.5", "\"1,250.5\"").as_bytes());
}

#[test]
fn a_workbook() {
    let case = CASE.replace("profiles.csv", "profiles.xlsx");
    let read = village_with(&[
        ("village.toml", case.as_bytes()),
        ("profiles.xlsx", include_bytes!("data/profiles.xlsx")),
    ]);
    assert_eq!(read.unwrap().case(), village_with(&[]).unwrap().case());
}

#[test]
fn ids_typed_as_numbers() {
    assert_same(
        "village.toml",
        CASE.replace("\"10\"", "10").replace("\"1\"", "1").replace("\"2\"", "2.0").as_bytes(),
    );
    assert_same("pipes.csv", PIPES.replace(",11,", ",11.0,").as_bytes());
}

#[test]
fn date_spellings() {
    let clean = village_with(&[]).unwrap().case().horizon.time.clone();
    for times in [
        ["31.01.2024 22:00", "31.01.2024 23:00", "01.02.2024 00:00", "01.02.2024 01:00"],
        ["31/01/24 22:00", "31/01/24 23:00", "31/01/24 24:00", "01/02/24 01:00"],
        ["1/31/2024 10:00 PM", "1/31/2024 11:00 PM", "2/1/2024 12:00 AM", "2/1/2024 1:00 AM"],
        ["31-Jan-2024 22:00", "Jan 31, 2024 23:00", "2024/02/01", "1 February 2024 01:00"],
        ["45322,91667", "45322,95833", "45323", "45323,04167"],
    ] {
        assert_eq!(stamps(times).unwrap(), clean);
    }
}

#[test]
fn offsets_and_days_of_23_and_25_hours() {
    for times in [
        [
            "2024-03-31T00:00+01:00",
            "2024-03-31T01:00+01:00",
            "2024-03-31T03:00+02:00",
            "2024-03-31T04:00+02:00",
        ],
        [
            "2024-10-27T01:00+02:00",
            "2024-10-27T02:00+02:00",
            "2024-10-27T02:00+01:00",
            "2024-10-27T03:00+01:00",
        ],
        ["2024-03-31 00:00", "2024-03-31 01:00", "2024-03-31 03:00", "2024-03-31 04:00"],
        ["2024-10-27 01:00", "2024-10-27 02:00", "2024-10-27 02:00", "2024-10-27 03:00"],
        ["2024-11-03 00:00", "2024-11-03 01:00", "2024-11-03 01:00", "2024-11-03 02:00"],
        ["2024-06-01T22:00Z", "2024-06-01T23:00Z", "2024-06-02T00:00Z", "2024-06-02T01:00Z"],
    ] {
        assert_eq!(stamps(times).unwrap(), times);
    }
}

#[test]
fn gaps_and_ambiguities_name_their_row() {
    for (times, words) in [
        (
            ["2024-03-30 00:00", "2024-03-30 01:00", "2024-03-30 03:00", "2024-03-30 04:00"],
            "profiles.csv:4: there is a gap",
        ),
        (
            ["2024-03-30 00:00", "2024-03-30 01:00", "2024-03-30 01:00", "2024-03-30 02:00"],
            "profiles.csv:4: the time 2024-03-30 01:00 is repeated",
        ),
        (
            ["01/02/2024 00:00", "01/02/2024 01:00", "01/02/2024 02:00", "01/02/2024 03:00"],
            "profiles.csv:2: \"01/02/2024 00:00\" is ambiguous",
        ),
        (
            ["00:00", "00:15", "00:30", "00:45"],
            "profiles.csv:3: 00:15 is 0.25 h after 00:00, but step_hours is 1",
        ),
        (["1", "2", "4", "5"], "profiles.csv:4: there is a gap or a repeat"),
    ] {
        assert!(stamps(times).unwrap_err().to_string().contains(words), "{words}");
    }
    for (text, words) in [
        (PROFILES.replace("0.75", ""), "profiles.csv:4: column \"heat\": the cell is empty"),
        (PROFILES.replace("0.75", "NaN"), "profiles.csv:4: column \"heat\": \"NaN\" is not a number"),
        (PROFILES.replace("0.75", "0,75"), "profiles.csv:4: this row has 4 cells"),
        (
            "heat;spot price\n1;2\n1;1.234\n1;2\n1;2\n".into(),
            "profiles.csv:3: column \"spot price\": \"1.234\" is ambiguous",
        ),
        ("heat;spot price\n1;2\n".into(), "it ends after 1 rows, but there are 4 periods"),
    ] {
        assert_refused(village_with(&[("profiles.csv", text.as_bytes())]), words);
    }
}

#[test]
fn series_in_a_table() {
    let start = CASE.find("consumer = [").unwrap();
    let case = CASE.replace(&CASE[start..CASE.find("plant = [").unwrap()], "consumer = \"consumers.csv\"\n");
    for table in [
        "id,node,load_mw,flow_max_kg_s,flow_nominal_kg_s,note\nschool,Süd,0.5 * heat,8,3,new roof",
        "id,node,load_mw.profile,load_mw.scale,flow_max_kg_s,flow_nominal_kg_s\nschool,Süd,heat,0.5,8,3",
    ] {
        let read = village_with(&[("village.toml", case.as_bytes()), ("consumers.csv", table.as_bytes())]);
        assert_eq!(read.unwrap().case(), village_with(&[]).unwrap().case());
    }
}

#[test]
fn a_longer_profile_file_is_cut_with_a_warning() {
    let network = edited(&[("periods = 4", "periods = 3")]).unwrap();
    assert_eq!(network.case().profiles["heat"], [0.625, 0.5, 0.75]);
    assert!(network.warnings()[0].problem.contains("only the first 3 of its 4 rows"));
}

#[test]
fn a_matpower_grid_joins_the_case() {
    let grid = "mpc.version = '2'; mpc.baseMVA = 50;
        mpc.bus = [1 3 0 0 0 0 1 1 0 10 1 1.1 0.9; 2 1 4 0 0.5 0 1 1 0 10 1 1.1 0.9];
        mpc.gen = [1 0 0 0 0 1 50 1 9 0];
        mpc.branch = [1 2 0 0.2 0 0 0 0 0 0 1 -360 360];
        mpc.gencost = [2 0 0 2 25 0];";
    let tables = &CASE[CASE.find("bus = [").unwrap()..CASE.find("[heat]").unwrap()];
    let case = CASE.replace(
        tables,
        "matpower = \"grid.m\"\nbase_mva = 100\nload_scale = { profile = \"heat\", scale = 2.0 }\n",
    );
    let network = village_with(&[("village.toml", case.as_bytes()), ("grid.m", grid.as_bytes())]).unwrap();
    assert_eq!(
        (&network.buses()[1].load_mw, network.buses()[1].shunt_mw),
        (&Series::profile("heat", 8.0), 0.5)
    );
    assert_eq!(network.lines()[0].reactance_pu, 0.4);
    assert_eq!(network.units().len(), 4);
}
