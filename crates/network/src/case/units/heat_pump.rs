//! Heat pumps.

use serde::{Deserialize, Serialize};

use super::commitment::Commitment;
use super::cost::{Cost, Emissions};
use super::rules::{Rule, Rules};
use super::table::{Running, UnitRow};
use super::unit::{Carnot, Unit};
use crate::case::{Series, is_default};

/// A unit that makes heat from power: its P is −H / COP. Give `cop`, or `source_c` and `carnot_share`.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct HeatPump {
    /// Its name.
    pub id: String,
    /// The bus that it is connected to.
    pub bus: String,
    /// The plant that it feeds.
    pub plant: String,
    /// The least heat output.
    #[serde(default, skip_serializing_if = "is_default")]
    pub h_min_mw: Series,
    /// The greatest heat output.
    pub h_max_mw: Series,
    /// Heat made per unit of power drawn.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cop: Series,
    /// The temperature of its source, for a COP that follows the supply temperature.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source_c: Option<Series>,
    /// Its COP as a share of Carnot's between the source and the supply temperature.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub carnot_share: Option<f64>,
    /// Its cost per hour.
    #[serde(default, skip_serializing_if = "is_default")]
    pub cost: Cost,
    /// Its emissions.
    #[serde(default, skip_serializing_if = "is_default")]
    pub co2_t_per_mwh: Emissions,
    /// The fastest change of its heat output.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub ramp_mw_per_h: Option<f64>,
    /// Its heat output before the first period, from which it ramps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub initial_mw: Option<f64>,
    /// 1 while it can run, and 0 for an outage.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub available: Option<Series>,
    /// Lets the planner switch it on and off.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub commitment: Option<Commitment>,
}

impl UnitRow for HeatPump {
    fn id(&self) -> &str {
        &self.id
    }

    fn bus(&self) -> Option<&str> {
        Some(&self.bus)
    }

    fn plant(&self) -> Option<&str> {
        Some(&self.plant)
    }

    fn available(&self) -> Option<&Series> {
        self.available.as_ref()
    }

    fn running(&self) -> Running<'_> {
        Running {
            commitment: self.commitment.as_ref(),
            ramp_mw_per_h: self.ramp_mw_per_h,
            initial_mw: self.initial_mw,
        }
    }

    fn check(&self, rules: &mut dyn Rules) {
        rules.range(("h_min_mw", &self.h_min_mw), ("h_max_mw", &self.h_max_mw), Rule::NotNegative);
        self.check_cop(rules);
        rules.cost(&self.cost, &self.co2_t_per_mwh);
    }

    fn lower(&self, bare: Unit) -> Unit {
        Unit {
            heat_mw: Some((self.h_min_mw.clone(), self.h_max_mw.clone())),
            cop: self.source_c.is_none().then(|| self.cop.clone()),
            carnot: self
                .source_c
                .clone()
                .zip(self.carnot_share)
                .map(|(source_c, share)| Carnot { source_c, share }),
            cost: self.cost.clone(),
            co2_t_per_mwh: self.co2_t_per_mwh.clone(),
            ..bare
        }
    }
}

impl HeatPump {
    fn check_cop(&self, rules: &mut dyn Rules) {
        const EITHER: &str = "give a cop above 0, or else both source_c and carnot_share";
        match (is_default(&self.cop), &self.source_c, self.carnot_share) {
            (false, None, None) => rules.series("cop", &self.cop, Rule::Positive),
            (true, Some(source_c), Some(share)) => {
                rules.temperature("source_c", source_c);
                rules.number("carnot_share", share, Rule::Share);
            }
            (true, None, None) => rules.error("cop", "cop is missing, or 0".into(), EITHER),
            (true, Some(_), None) => rules.error("carnot_share", "carnot_share is missing".into(), EITHER),
            (true, None, Some(_)) => rules.error("source_c", "source_c is missing".into(), EITHER),
            (false, ..) => rules.error("cop", "cop stands beside source_c or carnot_share".into(), EITHER),
        }
    }
}
