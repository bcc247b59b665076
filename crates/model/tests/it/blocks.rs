//! Which periods are tied together.

use heatwatt_model::tied_blocks;

use crate::network;

/// The lengths of the blocks of four periods, with these keys on a generator and these further tables.
fn lengths(keys: &str, tables: &str) -> Vec<usize> {
    let generator = format!("thermal = [{{ id = 'g', bus = 'e', {keys} }}]");
    let blocks = tied_blocks(&network(4, &format!("{tables}\n{generator}\npower.bus = [{{ id = 'e' }}]")));
    assert!(blocks.iter().cloned().flatten().eq(0..4));
    blocks.iter().map(ExactSizeIterator::len).collect()
}

#[test]
fn periods_stand_alone_unless_a_ramp_can_bind() {
    assert_eq!(lengths("p_max_mw = 10", ""), [1; 4]);
    assert_eq!(lengths("p_max_mw = 10, ramp_mw_per_h = 10", ""), [1; 4]);
    assert_eq!(lengths("p_max_mw = 10, ramp_mw_per_h = 9.9", ""), [4]);
    assert_eq!(lengths("p_min_mw = 5, p_max_mw = 10, ramp_mw_per_h = 5", ""), [1; 4]);
}

#[test]
fn a_ramp_can_bind_over_a_shorter_step() {
    assert_eq!(lengths("p_max_mw = 10, ramp_mw_per_h = 20", "horizon.step_hours = 0.25"), [4]);
}

#[test]
fn a_ramp_ties_only_the_periods_between_which_it_can_bind() {
    assert_eq!(lengths("p_max_mw = [2, 2, 10, 2], ramp_mw_per_h = 3", ""), [1, 3]);
    assert_eq!(lengths("p_max_mw = [10, 2, 2, 10], ramp_mw_per_h = 3", ""), [2, 2]);
}

#[test]
fn a_store_ties_the_whole_horizon() {
    let battery = "battery = [
        { id = 'b', bus = 'e', capacity_mwh = 1, initial_mwh = 0, charge_max_mw = 1, discharge_max_mw = 1 },
    ]";
    assert_eq!(lengths("p_max_mw = 10", battery), [4]);
}
