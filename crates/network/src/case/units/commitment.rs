//! What it takes to switch a unit on and off.

use serde::{Deserialize, Serialize};

use super::rules::{Rule, Rules};
use crate::case::{Series, is_default};

/// The rules of a unit that the planner switches on and off. Its least output holds only while it is on.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Commitment {
    /// Paid in the first period on.
    #[serde(default, skip_serializing_if = "is_default")]
    pub start_cost: Series,
    /// Paid in the first period off.
    #[serde(default, skip_serializing_if = "is_default")]
    pub stop_cost: Series,
    /// Rising pairs `[off_h, cost]`: after at least that long off, a start costs this instead.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cold_starts: Vec<[f64; 2]>,
    /// The shortest run, unless an outage or the horizon's end cuts it off.
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_up_h: f64,
    /// The shortest pause, unless the horizon's end cuts it off.
    #[serde(default, skip_serializing_if = "is_default")]
    pub min_down_h: f64,
    /// The greatest output in a run's first period.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start_mw: Option<f64>,
    /// The greatest output in a run's last period, unless an outage ends it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub stop_mw: Option<f64>,
    /// Hours on (positive) or off (negative) before the first period. Without it, the first period is free.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial_h: Option<f64>,
    /// 1 keeps it on while it is available.
    #[serde(default, skip_serializing_if = "is_default")]
    pub must_run: Series,
}

impl Commitment {
    pub(crate) fn check(&self, initial_mw: Option<f64>, rules: &mut dyn Rules) {
        rules.series("commitment.start_cost", &self.start_cost, Rule::NotNegative);
        rules.series("commitment.stop_cost", &self.stop_cost, Rule::NotNegative);
        rules.switch("commitment.must_run", &self.must_run);
        let limits = [
            ("commitment.min_up_h", Some(self.min_up_h)),
            ("commitment.min_down_h", Some(self.min_down_h)),
            ("commitment.start_mw", self.start_mw),
            ("commitment.stop_mw", self.stop_mw),
        ];
        for (key, value) in limits {
            rules.number(key, value.unwrap_or(0.0), Rule::NotNegative);
        }
        self.check_cold_starts(rules);
        let key = "commitment.initial_h";
        let Some(hours) = self.initial_h.filter(|&hours| rules.number(key, hours, Rule::Any)) else { return };
        if hours == 0.0 {
            let remedy = "give the hours on as a positive number, or the hours off as a negative one";
            rules.error(key, "initial_h = 0 says neither on nor off".into(), remedy);
        } else if let Some(output) = initial_mw.filter(|&output| hours < 0.0 && output != 0.0) {
            let problem = format!("initial_mw is {output}, but initial_h = {hours} says that it is off");
            rules.error("initial_mw", problem, "remove initial_mw, or make initial_h positive");
        }
    }

    fn check_cold_starts(&self, rules: &mut dyn Rules) {
        let key = "commitment.cold_starts";
        if !self.cold_starts.iter().flatten().all(|&number| rules.number(key, number, Rule::NotNegative)) {
            return;
        }
        let mut before = [0.0, rules.peak(&self.start_cost)];
        for &[off_h, cost] in &self.cold_starts {
            if off_h <= before[0] || cost < before[1] {
                let problem =
                    format!("the cold start [{off_h}, {cost}] does not rise from what comes before it");
                let remedy = "list pairs [off_h, cost] by rising hours, with costs that rise from start_cost";
                return rules.error(key, problem, remedy);
            }
            before = [off_h, cost];
        }
    }
}
