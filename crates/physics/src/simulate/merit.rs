//! Loads units in their merit order.

/// A unit's range is loaded in this many steps, each at its own cost.
const STEPS: usize = 20;

/// Raises units from their least output, cheapest step first, until they meet the demand.
///
/// What they cannot meet within their ranges goes to the dearest free unit, for the audit to name.
/// Returns the outputs, and the cost per MWh of the last step taken.
pub(super) fn load(
    units: &[usize],
    demand: f64,
    range: impl Fn(usize) -> [f64; 2],
    cost: impl Fn(usize, f64) -> f64,
    is_free: impl Fn(usize) -> bool,
) -> (Vec<f64>, f64) {
    let (mut outputs, mut steps) = (Vec::new(), Vec::new());
    for (position, &unit) in units.iter().enumerate() {
        let [low, high] = range(unit);
        outputs.push(low);
        let size = (high - low) / STEPS as f64;
        if size > 1e-12 {
            let costs: [f64; STEPS + 1] = std::array::from_fn(|k| cost(unit, low + size * k as f64));
            steps.extend(costs.windows(2).map(|pair| ((pair[1] - pair[0]) / size, position, size)));
        }
    }
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut left, mut price) = (demand - outputs.iter().sum::<f64>(), 0.0);
    for &(per_mwh, position, size) in &steps {
        let taken = left.clamp(0.0, size);
        (outputs[position], left, price) = (outputs[position] + taken, left - taken, per_mwh);
        if left <= 0.0 {
            break;
        }
    }
    let mut dearest_first = steps.iter().rev().map(|step| step.1).chain(0..units.len());
    if let Some(position) = dearest_first.find(|&position| is_free(units[position])) {
        outputs[position] += left;
    }
    (outputs, price)
}
