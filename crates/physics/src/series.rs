//! A series with its profile looked up, for use in inner loops.

use heatwatt_network::case::Series;
use heatwatt_network::{CircuitNode, Network};

#[derive(Debug, Clone, Copy)]
pub(crate) enum Values<'a> {
    Constant(f64),
    /// With a scale and an offset.
    Scaled(&'a [f64], f64, f64),
}

impl<'a> Values<'a> {
    pub const ZERO: Self = Self::Constant(0.0);

    pub fn of(network: &'a Network, series: &'a Series) -> Self {
        match series {
            Series::Values(values) => Self::Scaled(values, 1.0, 0.0),
            Series::Profile(named) => {
                Self::Scaled(&network.case().profiles[&named.profile], named.scale, named.offset)
            }
            constant => Self::Constant(network.at(constant, 0)),
        }
    }

    pub fn or_zero(network: &'a Network, series: Option<&'a Series>) -> Self {
        series.map_or(Self::ZERO, |series| Self::of(network, series))
    }

    /// The lowest and the highest temperature of a circuit node.
    pub fn limits_c(network: &'a Network, node: &'a CircuitNode) -> [Self; 2] {
        match node.curves.as_deref() {
            Some(curves) => curves.each_ref().map(|curve| Self::of(network, curve)),
            None => [node.min_c, node.max_c].map(Self::Constant),
        }
    }

    #[inline]
    pub fn at(self, period: usize) -> f64 {
        match self {
            Self::Constant(value) => value,
            Self::Scaled(values, scale, offset) => values[period] * scale + offset,
        }
    }
}
