use heatwatt_network::{Network, plan::Plan};
use heatwatt_report::{Values, csv_files, tables};

use crate::{solved, with_boiler};

fn file((network, plan): &(Network, Plan), name: &str) -> String {
    csv_files(network, plan).unwrap().into_iter().find(|file| file.0 == name).unwrap().1
}

#[test]
fn a_table_has_a_row_for_each_period_and_item_with_stamps_and_units() {
    let expected = r#"period,time,bus,load_mw,angle_rad,price_per_mwh
1,"2030-01-01 00:00","a",0.0,0.0,10.0
1,"2030-01-01 00:00","b",20.0,-0.02,10.0
2,"2030-01-01 00:30","a",0.0,0.0,10.0
2,"2030-01-01 00:30","b",50.0,-0.03,50.0
"#;
    assert_eq!(file(&solved(), "buses.csv"), expected);
}

#[test]
fn the_limits_are_those_worked_by_hand() {
    let expected = r#"limit,id,periods,first_period
"Line at its flow limit","tie",1,2
"Consumer at its coldest return","school",2,1
"Unit ramping at its limit","dear",1,2
"#;
    assert_eq!(file(&solved(), "limits.csv"), expected);
}

#[test]
fn an_id_stays_text_in_a_spreadsheet_and_unchanged_in_a_table() {
    let cells = [
        ("=1+1", "\"'=1+1\""),
        ("+A1", "\"'+A1\""),
        ("-A1", "\"'-A1\""),
        ("@SUM(A1)", "\"'@SUM(A1)\""),
        ("a,\"b\"", "\"a,\"\"b\"\"\""),
        ("Søby", "\"Søby\""),
    ];
    for (id, cell) in cells {
        let case = with_boiler(id);
        let text = file(&case, "units.csv");
        assert!(text.ends_with(&format!(",{cell},\"boiler\",,\"works\",,1.0\n")), "{text}");
        assert_eq!(text.starts_with('\u{feff}'), !id.is_ascii());
        let units = tables(&case.0, &case.1).unwrap().swap_remove(0);
        assert!(matches!(&units.columns[2].values, Values::Text(ids) if &*ids[2] == id));
    }
}

#[test]
fn a_plan_for_another_case_is_refused() {
    let (network, plan) = (solved().0, with_boiler("oil").1);
    assert!(tables(&network, &plan).unwrap_err().to_string().contains("oil"));
    assert!(heatwatt_report::html(&network, &plan).is_err());
    assert!(heatwatt_report::summary(&network, &plan).starts_with("The plan does not fit the case."));
}
