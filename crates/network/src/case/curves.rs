//! Temperature limits, whose one key fills one of two fields: a number, or a curve over time.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Series;
use super::heat::{Consumer, Heat, Node, Plant};

/// A limit from its two fields.
pub(crate) fn limit(number: Option<f64>, curve: &Option<Series>) -> Option<Series> {
    number.map(Series::Constant).or_else(|| curve.clone())
}

/// The derived code reads and writes the curves. This moves the constant ones to and from the numbers.
macro_rules! with_curves {
    ($($table:ident { $($number:ident $curve:ident),* })*) => {$(
        impl Serialize for $table {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut written = self.clone();
                $(written.$curve = limit(self.$number, &self.$curve);)*
                Self::serialize(&written, serializer)
            }
        }

        impl<'de> Deserialize<'de> for $table {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let mut read = Self::deserialize(deserializer)?;
                $(if let Some(Series::Constant(value)) = read.$curve {
                    (read.$number, read.$curve) = (Some(value), None);
                })*
                Ok(read)
            }
        }
    )*};
}

with_curves! {
    Heat {
        supply_min_c supply_min_curve, supply_max_c supply_max_curve,
        return_min_c return_min_curve, return_max_c return_max_curve,
        temp_min_c temp_min_curve, temp_max_c temp_max_curve
    }
    Node {
        supply_min_c supply_min_curve, supply_max_c supply_max_curve,
        return_min_c return_min_curve, return_max_c return_max_curve,
        temp_min_c temp_min_curve, temp_max_c temp_max_curve
    }
    Consumer { return_min_c return_min_curve, return_max_c return_max_curve }
    Plant { supply_min_c supply_min_curve, supply_max_c supply_max_curve }
}

/// An item's lower and upper limit on one side, each as its key and its value.
macro_rules! limit_keys {
    ($item:expr, supply) => { limit_keys!($item, supply_min_c supply_min_curve, supply_max_c supply_max_curve) };
    ($item:expr, return) => { limit_keys!($item, return_min_c return_min_curve, return_max_c return_max_curve) };
    ($item:expr, temp) => { limit_keys!($item, temp_min_c temp_min_curve, temp_max_c temp_max_curve) };
    ($item:expr, $($number:ident $curve:ident),*) => {
        [$((stringify!($number), $crate::case::limit($item.$number, &$item.$curve))),*]
    };
}
pub(crate) use limit_keys;
