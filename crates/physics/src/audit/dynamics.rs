//! Where water takes time, a plan must hold in the replay.

use super::Measure::{Heat, Storage, Temperature};
use super::ledger::{Ledger, Rule};
use crate::Replay;
use crate::transport::Course;
use crate::view::View;

pub(super) fn check<'a>(view: &View<'a>, ledger: &mut Ledger<'a>) {
    let network = view.network;
    if network.dynamics().is_none() {
        return;
    }
    let replay = Replay::new(view, &Course::seen_in(view), false);
    let mw = replay.percent_mw();
    let mwh = mw * network.periods() as f64 * network.step_hours();
    let heat = ("heat", "");
    ledger.check_once(
        Rule::equation(Heat, "in the replay, the plants' heat in an average period"),
        (heat, None),
        [replay.heat_mean_percent * mw, Replay::HEAT_MEAN_PERCENT * mw],
    );
    ledger.check_once(
        Rule::equation(Heat, "in the replay, the plants' heat"),
        (heat, Some(replay.heat_worst_period)),
        [replay.heat_worst_percent * mw, Replay::HEAT_WORST_PERCENT * mw],
    );
    ledger.check_once(
        Rule::against(Storage, "in the replay, the plants' total heat", "the plan's"),
        (heat, None),
        [replay.energy_percent * mwh, Replay::ENERGY_PERCENT * mwh],
    );
    ledger.check_once(
        Rule::against(Storage, "in the replay, the heat left in the pipes", "what they began with"),
        (heat, None),
        [-replay.drained_percent.max(0.0) * mwh, Replay::ENERGY_PERCENT * mwh],
    );
    if let Some((consumer, t)) = replay.below_limit_at {
        ledger.check_once(
            Rule::against(Temperature, "in the replay, the water that reaches it", "its node's limit"),
            (("consumer", &network.consumers()[consumer.index()].id), Some(t)),
            [-replay.below_limit_k, Replay::BELOW_LIMIT_K],
        );
    }
}
