//! Profiles from files in the layouts that exchanges and weather services use. All values are made up.

use crate::timed::{BERLIN, download, hours, prices, refused, warned};

const PRICE: &str = "column = 'Price'";

/// A file of these stamps, with the values 1, 2, 3 and so on.
fn counted(header: &str, stamps: &[&str]) -> String {
    (1..)
        .zip(stamps)
        .fold(format!("{header};Price\n"), |text, (value, stamp)| format!("{text}{stamp};{value}\n"))
}

/// Hours of 20 January 2026, with the hour for a value.
fn of_hours(hours: &[u8]) -> String {
    hours
        .iter()
        .fold("time,Price\n".to_owned(), |text, hour| format!("{text}2026-01-20 {hour:02}:00,{hour}\n"))
}

#[test]
fn every_spelling_gives_the_same_two_hours() {
    for (header, stamps) in [
        ("t", ["20.01.2026 22:00 - 20.01.2026 23:00", "20.01.2026 23:00 - 21.01.2026 00:00"]),
        ("t", ["20.01.2026 22:00-20.01.2026 23:00", "20.01.2026 23:00-21.01.2026 00:00"]),
        ("t", ["2026-01-20 22:00-23:00", "2026-01-20 23:00-24:00"]),
        ("t", ["2026-01-20 22:00 – 22:59", "2026-01-20 23:00 – 23:59"]),
        ("t", ["2026-01-20T21:00Z/2026-01-20T22:00Z", "2026-01-20T22:00Z/2026-01-20T23:00Z"]),
        ("t", ["2026-01-20T16:00-05:00", "2026-01-20T17:00-05:00"]),
        ("t", ["2026-01-21T02:30:00.000+0530", "2026-01-21T03:30:00.000+0530"]),
        ("t", ["2026-01-20 23:00 Europe/Helsinki", "2026-01-21 00:00 Europe/Helsinki"]),
        ("t", ["2026-01-20T23:00+02:00[Europe/Riga]", "2026-01-21 00:00 (EET)"]),
        ("t", ["2026012022", "2026012023"]),
        ("t", ["202601202200", "202601202300"]),
        ("t", ["20260120:2200", "20260120T230000"]),
        ("t", ["Jan 20, 2026 10:00 PM", "Tue, 20 Jan 2026 11 pm"]),
        ("t", ["Di. 20.1.26 22.00", "20. Januar 2026 23:00 Uhr"]),
        ("time", ["1768942800", "1768946400000"]),
        ("Datum", ["46042,91667", "46042,95833"]),
        ("HourUTC", ["2026-01-20 21:00", "2026-01-20 22:00"]),
        ("HOURUTC", ["2026-01-20 21:00", "2026-01-20 22:00"]),
        ("enddatetime", ["2026-01-20 23:00", "2026-01-21 00:00"]),
        ("Time (UTC+3)", ["2026-01-21 00:00", "2026-01-21 01:00"]),
        ("MTU (EET/EEST)", ["2026-01-20 23:00", "2026-01-21 00:00"]),
        ("Hour ending", ["2026-01-20 23:00", "2026-01-21 00:00"]),
        ("HourLT;HourUTC", ["2026-01-20 23:00;2026-01-20 21:00", "2026-01-21 00:00;2026-01-20 22:00"]),
        ("time;local_time", ["2026-01-20 21:00;2026-01-20 22:00", "2026-01-20 22:00;2026-01-20 23:00"]),
        ("Issued;Valid", ["2026-01-19 12:00;2026-01-20 22:00", "2026-01-19 12:00;2026-01-20 23:00"]),
        ("To;From", ["2026-01-20 23:00;2026-01-20 22:00", "2026-01-21 00:00;2026-01-20 23:00"]),
        (";Hours", ["20-01-2026;22\u{a0}-\u{a0}23", "20-01-2026;23\u{a0}-\u{a0}00"]),
        ("Datum;Anfang;Ende", ["20.01.2026;22:00;23:00", ";23:00;00:00"]),
        ("Date;Hour", ["20260120;23", "20260120;24"]),
        ("Year;Month;Day;Time;Time zone", ["2026;1;20;21:00;UTC", "2026;1;20;22:00;UTC"]),
    ] {
        let read = download(&hours("2026-01-20 22:00", 2), PRICE, counted(header, &stamps));
        assert_eq!(read.map(|reading| prices(Ok(reading))), Ok(vec![1.0, 2.0]), "{stamps:?}");
    }
}

#[test]
fn the_hour_that_comes_twice() {
    let day = hours("2026-10-25 01:00", 4);
    let local = ["25.10.2026 01:00", "25.10.2026 02:00", "25.10.2026 02:00", "25.10.2026 03:00"];
    let tagged = [
        "25/10/2026 01:00:00 - 25/10/2026 02:00:00 (CEST)",
        "25/10/2026 02:00:00 (CEST) - 25/10/2026 02:00:00 (CET)",
        "25/10/2026 02:00:00 (CET) - 25/10/2026 03:00:00",
        "25/10/2026 03:00:00 - 25/10/2026 04:00:00",
    ];
    let ranges = [
        "25.10.2026 01:00 - 02:00",
        "25.10.2026 02:00 - 03:00",
        "25.10.2026 02:00 - 03:00",
        "25.10.2026 03:00 - 04:00",
    ];
    for mut stamps in [local, tagged, ranges] {
        assert_eq!(prices(download(&day, PRICE, counted("Delivery (CET)", &stamps))), [1.0, 2.0, 3.0, 4.0]);
        let once = counted("t", &[stamps[0], stamps[1], stamps[3]]);
        refused(download(&day, PRICE, once), &["data:4:", "gap from 2026-10-25 02:00+01:00"]);
        stamps.reverse();
        assert_eq!(prices(download(&day, PRICE, counted("t", &stamps))), [4.0, 3.0, 2.0, 1.0]);
    }
    let shuffled =
        counted("t", &[local[1], local[3], "25.10.2026 00:00", local[2], "25.10.2026 04:00", local[0]]);
    refused(download(&day, PRICE, shuffled), &["comes twice"]);
}

#[test]
fn the_hour_that_is_skipped() {
    let filled = counted(
        "t",
        &["2026-03-29 01:00", "2026-03-29 02:00", "2026-03-29 03:00", "2026-03-29 04:00", "2026-03-29 05:00"],
    );
    let night = hours("2026-03-29 01:00", 2);
    assert_eq!(prices(download(&night, PRICE, filled.replace(";2\n", ";\n"))), [1.0, 3.0]);
    refused(download(&night, PRICE, &filled), &["data:3:", "the clocks skip", "timezone"]);
    warned(download(&hours("2026-03-29 05:00", 1), PRICE, &filled), "the clocks skip");
    assert_eq!(prices(download(&night, "column = 'Price', timezone = '+01:00'", &filled)), [1.0, 2.0]);
}

#[test]
fn a_zone_in_the_stamp_comes_first_then_the_key_then_the_file() {
    let (hour, key) = (hours("2026-01-20 03:00", 1), "column = 'Price', timezone = 'Europe/Helsinki'");
    let (plain, utc) = (of_hours(&[1, 2, 3, 4, 5]), of_hours(&[1, 2, 3, 4, 5]).replace("time", "time (UTC)"));
    assert_eq!(prices(download(&hour, PRICE, &plain)), [3.0]);
    assert_eq!(prices(download(&hour, PRICE, &utc)), [2.0]);
    assert_eq!(prices(download(&hour, key, &utc)), [4.0]);
    warned(download(&hour, key, &utc), "in UTC, but it is read in Europe/Helsinki");
    assert_eq!(prices(download(&hour, key, utc.replace(":00,", ":00+03:00,"))), [5.0]);
    for preamble in ["# Units: time in UTC, Price in EUR", "Time zone:,GMT", "site,timezone\nx,UTC"] {
        assert_eq!(prices(download(&hour, PRICE, format!("{preamble}\n{plain}"))), [2.0], "{preamble}");
    }
    assert_eq!(prices(download(&hour, PRICE, format!("Exported at 12:00 UTC\n{plain}"))), [3.0]);
    refused(download("start = '2026-01-20 03:00', periods = 1", PRICE, &utc), &["set horizon.timezone"]);
}

#[test]
fn a_timezone_key_picks_the_stamps_that_are_in_it() {
    let text = counted(
        "HourUTC;HourDK",
        &["2026-01-20 00:00;2026-01-20 01:00", "2026-01-20 01:00;2026-01-20 02:00"],
    );
    for keys in ["timezone = 'Europe/Copenhagen'", "timezone = 'UTC'", "time_column = 'hourdk'"] {
        assert_eq!(
            prices(download(&hours("2026-01-20 01:00", 2), &format!("{PRICE}, {keys}"), &text)),
            [1.0, 2.0]
        );
    }
}

#[test]
fn a_weather_file_with_places_and_further_tables() {
    let text = "location_id,latitude,utc_offset_seconds,timezone\n0,48.1,7200,Europe/Berlin\n1,51.5,0,GMT\n
location_id,time,air (°C)\n0,2026-01-20T02:15,99\n
location_id,time,air (°C),2m wind\n0,2026-01-20T01:00,1,0\n0,2026-01-20T02:00,2,0\n0,2026-01-20T03:00,3,0\n1,2026-01-20T00:00,7,0\n1,2026-01-20T01:00,8,0\n
location_id,time,air_max (°C)\n0,2026-01-19,5\n0,2026-01-20,6\n";
    let read = |keys: &str| download(&hours("2026-01-20 01:00", 2), keys, text);
    // The file was made in summer, and keeps that offset all year.
    assert_eq!(prices(read("column = 'air (', where.location_id = 0")), [2.0, 3.0]);
    assert_eq!(prices(read("column = 'air (', where.location_id = 1")), [7.0, 8.0]);
    assert_eq!(prices(read("column = 'air_max', where.location_id = 0")), [6.0, 6.0]);
    refused(read("column = 'air'"), &["fits more than one column: \"air (°C)\", \"air_max (°C)\""]);
    refused(read("column = 'air ('"), &["different zones"]);
    let damaged = download(&hours("2026-01-20 01:00", 2), "column = 'air_max'", text.replace("7200", "NaN"));
    refused(damaged, &["data:1:", "utc_offset_seconds"]);
}

#[test]
fn a_preamble_of_remarks_with_commas_and_quotes() {
    let text = r#"# Sun at 40.4, -3.7 - Version: 2
# Units: time in UTC, local_time in Europe/Lisbon, Price in kW
# {"params": {"lat": "40.4", "header": true}, "units": {"time": "UTC", "Price": "kW"}}
time,local_time,Price
2026-01-20 00:00,2026-01-20 00:00,0.125
2026-01-20 01:00,2026-01-20 01:00,0.25
"#;
    for keys in [PRICE, "column = 'Price', time_column = 'local_time'"] {
        assert_eq!(prices(download(&hours("2026-01-20 01:00", 2), keys, text)), [0.125, 0.25]);
    }
}

#[test]
fn tables_with_the_same_column_join_where_they_agree() {
    let (day, joined) = (hours("2026-01-20 01:00", 3), of_hours(&[1, 2]) + &of_hours(&[2, 3]));
    assert_eq!(prices(download(&day, PRICE, &joined)), [1.0, 2.0, 3.0]);
    let differing = of_hours(&[1, 2, 3]) + &of_hours(&[1, 2, 3]).replace(",3", ",9");
    refused(download(&day, PRICE, &differing), &["data:8:", "9 here, and 3 on line 4", "table = 1 or 2"]);
    assert_eq!(prices(download(&day, "column = 'Price', table = 2", &differing)), [1.0, 2.0, 9.0]);
}

#[test]
fn interleaved_areas_need_a_choice() {
    let text = "Hour;Area;Price\n2026-01-20 01:00;N1;3,5\n2026-01-20 01:00;N2;4,5\n2026-01-20 00:00;N1;1,5\n2026-01-20 00:00;N2;2,5\n";
    let read = |keys: &str| download(&hours("2026-01-20", 2), keys, text);
    assert_eq!(prices(read("column = 'price', where = { area = 'n2' }")), [2.5, 4.5]);
    refused(
        read(PRICE),
        &["data:5:", "two values for 2026-01-20 00:00+01:00", "where = { \"Area\" = \"N1\" }"],
    );
    refused(read("column = 'Price', where.Area = 'N3'"), &["no row has \"N3\"", "\"N1\", \"N2\""]);
    refused(read("column = 'Price', where.Zone = 'N1'"), &["where names \"Zone\""]);
    refused(read("column = 'Prize'"), &["data:1:", "did you mean \"Price\"?"]);
}

#[test]
fn titles_headers_of_two_rows_footers_and_requoted_lines() {
    for text in [
        "Price list, hourly, north\n\nt;Price (EUR)\n2026-01-20 00:00;1,5\n-- break --\n2026-01-20 01:00;2,5\nMean;2\n",
        "t,Price,Volume\n,EUR/MWh,MWh\n2026-01-20 00:00,1.5,7\n2026-01-20 01:00,2.5,7\n",
        "t,North,South\n,Volume,Price\n2026-01-20 00:00,7,1.5\n2026-01-20 01:00,7,2.5\n",
        "t,2025,2026,Price\n2026-01-20 00:00,7,7,1.5\n2026-01-20 01:00,7,7,2.5\n",
        "\"t,\"\"Price\"\"\"\n\"2026-01-20 00:00,\"\"1.5\"\"\"\n\"2026-01-20 01:00,\"\"2.5\"\"\"\n",
        "t,Price\n\"2026-01-20 00:00,\"\"1.5\"\"\";;\n2026-01-20 01:00,2.5\n",
        "\"t;Price\"\n\"2026-01-20 00:00;1,5\"\n\"2026-01-20 01:00;2,5\"\n",
    ] {
        assert_eq!(prices(download(&hours("2026-01-20", 2), PRICE, text)), [1.5, 2.5], "{text}");
    }
}

#[test]
fn what_is_wrong_counts_only_inside_the_horizon() {
    let whole = of_hours(&[0, 1, 2, 3, 4, 5, 6]);
    let row = "2026-01-20 04:00,4\n";
    for (replacement, words) in [
        ("", "gap from 2026-01-20 04:00+01:00 to 2026-01-20 05:00+01:00"),
        ("2026-01-20 04:00,\n", "no value for 2026-01-20 04:00+01:00: the cell is empty"),
        ("2026-01-20 04:00,-\n", "no value for 2026-01-20 04:00+01:00"),
        ("2026-01-20 04:00,n/e\n", "no value for 2026-01-20 04:00+01:00"),
        ("2026-01-20 04:00,-999.0\n", "marks a missing value"),
        ("2026-01-20 04:00,4,5\n", "this row has 3 cells"),
        (
            "2026-01-32 04:00,4\n",
            "is not a time like the others, so there is no row for 2026-01-20 04:00+01:00",
        ),
    ] {
        let text = whole.replace(row, replacement);
        refused(download(&hours("2026-01-20 02:00", 3), PRICE, &text), &["data:6:", words]);
        assert_eq!(prices(download(&hours("2026-01-20 02:00", 2), PRICE, &text)), [2.0, 3.0]);
        assert_eq!(prices(download(&hours("2026-01-20 05:00", 2), PRICE, &text)), [5.0, 6.0]);
    }
    refused(
        download(&hours("2026-01-20 05:00", 3), PRICE, &whole),
        &["data:8:", "ends at 2026-01-20 07:00+01:00"],
    );
    refused(
        download(&hours("2026-01-19 23:00", 3), PRICE, &whole),
        &["data:2:", "begins at 2026-01-20 00:00+01:00"],
    );
    let cut_off = whole.replace("2026-01-20 06:00", "2026-01-");
    refused(download(&hours("2026-01-20 05:00", 2), PRICE, cut_off), &["data:8:", "is not a time"]);
    let marked = whole.replace(",4", ",-999");
    assert_eq!(
        prices(download(&hours("2026-01-20 04:00", 1), "column = 'Price', missing = []", &marked)),
        [-999.0]
    );
    refused(download(&hours("2026-01-20", 2), "column = 'Price', missing = [1]", &marked), &["data:3:"]);
}

#[test]
fn a_cell_too_few_is_refused_where_it_moves_the_others() {
    let text = "t,a,Price,b\n2026-01-20 00:00,7,1,8\n2026-01-20 01:00,2,8\n2026-01-20 02:00,7,3,8\n";
    refused(download(&hours("2026-01-20", 3), PRICE, text), &["data:3:", "3 cells"]);
}

#[test]
fn a_file_may_change_its_step() {
    let quarters = "2026-01-20 04:00,1\n2026-01-20 04:15,2\n2026-01-20 04:30,3\n2026-01-20 04:45,6\n";
    let text = of_hours(&[0, 1, 2, 3]) + quarters;
    assert_eq!(prices(download(&hours("2026-01-20 02:00", 3), PRICE, &text)), [2.0, 3.0, 3.0]);
    let halves = format!("{}, step_hours = 0.5", hours("2026-01-20 03:00", 4));
    assert_eq!(prices(download(&halves, PRICE, &text)), [3.0, 3.0, 1.5, 4.5]);
    refused(download(&hours("2026-01-20 02:00", 4), PRICE, &text), &["ends at 2026-01-20 05:00"]);
}

#[test]
fn days_and_months_are_the_calendars() {
    let days = counted("Day", &["2026-10-24", "2026-10-25", "2026-10-26"]);
    let held = prices(download(&hours("2026-10-24", 73), PRICE, days));
    assert_eq!(held, [vec![1.0; 24], vec![2.0; 25], vec![3.0; 24]].concat());
    assert_eq!(prices(download(&hours("2026-01-20", 24), PRICE, counted("Day", &["2026-01-20"]))), [1.0; 24]);
    refused(download(&hours("2026-01-20", 2), PRICE, of_hours(&[0])), &["ends at 2026-01-20 01:00"]);
    let months = counted("Month", &["2026-01", "2026-02", "2026-03"]);
    assert_eq!(prices(download(&hours("2026-02-28 23:00", 2), PRICE, &months)), [2.0, 3.0]);
    assert_eq!(prices(download(&hours("2026-03-31 23:00", 1), PRICE, &months)), [3.0]);
    refused(download(&hours("2026-03-31 23:00", 2), PRICE, &months), &["ends at 2026-04-01 00:00+02:00"]);
}

#[test]
fn day_or_month_first() {
    let one_day = counted("t", &["05/01/2026 00:00", "05/01/2026 01:00"]);
    for start in ["2026-01-05", "2026-05-01"] {
        assert_eq!(prices(download(&hours(start, 2), PRICE, &one_day)), [1.0, 2.0]);
    }
    let over_midnight = counted("t", &["05/01/2026 22:00", "05/01/2026 23:00", "06/01/2026 00:00"]);
    refused(download(&hours("2026-05-01 22:00", 2), PRICE, over_midnight), &["ends at 2026-01-06 01:00"]);
    let (days_or_months, second) =
        (counted("t", &["01/01/2026", "02/01/2026", "03/01/2026"]), hours("2026-01-02", 1));
    refused(download(&second, PRICE, &days_or_months), &["data:3:", "ambiguous", "day_first"]);
    assert_eq!(prices(download(&second, "column = 'Price', day_first = true", &days_or_months)), [2.0]);
    assert_eq!(prices(download(&second, "column = 'Price', day_first = false", &days_or_months)), [1.0]);
}

#[test]
fn an_open_decimal_mark_is_shown_by_other_columns_or_by_the_case() {
    let (day, text) =
        (hours("2026-01-20", 2), "t\tPrice\tx\n2026-01-20 00:00\t980\t1\n2026-01-20 01:00\t1.020\t2\n");
    refused(download(&day, PRICE, text), &["data:3:", "1.02 or 1020", "decimal ="]);
    assert_eq!(prices(download(&day, "column = 'Price', decimal = ','", text)), [980.0, 1020.0]);
    assert_eq!(prices(download(&day, "column = 'Price', decimal = '.'", text)), [980.0, 1.02]);
    assert_eq!(prices(download(&day, PRICE, text.replace("\t2\n", "\t2,5\n"))), [980.0, 1020.0]);
}

#[test]
fn a_faulty_key_is_the_only_fault() {
    let (day, text) = (hours("2026-01-20", 1), of_hours(&[0, 1]));
    refused(download(&day, "colum = 'Price'", &text), &["case.toml:6:", "did you mean \"column\"?"]);
    refused(download(&day, "timezone = 'UTC'", &text), &["column is missing"]);
    refused(
        download(&day, "column = 'Price', timezone = 'Oslo'", &text),
        &["case.toml:6:", "\"Europe/Oslo\"?"],
    );
    refused(download(&day, "column = 'Price', time_column = 'Price'", &text), &["holds no stamps"]);
    refused(download(&format!("periods = 1, {BERLIN}"), PRICE, &text), &["case.toml:3:", "start is missing"]);
    refused(download(&hours("2026-01-20", 0), PRICE, &text), &["there are no periods"]);
    refused(download(&day, PRICE, "n,Price\n1,5\n2,6\n"), &["no column holds stamps", "profiles_file"]);
    refused(download(&day, PRICE, ""), &["no table"]);
}
