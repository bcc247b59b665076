//! The sequence ε.

use heatwatt_relax::Epsilons;

#[test]
fn each_kind_of_sequence_gives_its_terms_and_prints_as_it_was_written() {
    let sequences: [(&str, &[f64]); 3] = [
        ("geometric:0.5,0.25", &[0.5, 0.125, 0.03125, 0.0078125]),
        ("linear:0.75,0.25", &[0.75, 0.5, 0.25]),
        ("0.5,0.2", &[0.5, 0.2]),
    ];
    for (text, terms) in sequences {
        let sequence: Epsilons = text.parse().unwrap();
        assert_eq!((0..4).map_while(|position| sequence.get(position)).collect::<Vec<_>>(), terms);
        assert_eq!(sequence.to_string(), text);
    }
}

#[test]
fn a_sequence_that_makes_no_sense_is_refused_by_name() {
    for text in ["", "0", "1", "0.5,,0.1", "NaN", "geometric:0.5", "geometric:0.5,2", "cubic:0.5,0.1"] {
        assert!(text.parse::<Epsilons>().unwrap_err().contains(&format!("\"{text}\"")));
    }
}
