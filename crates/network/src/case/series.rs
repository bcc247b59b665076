//! Values that may change from period to period.

use serde::{Deserialize, Serialize};

use super::{is_default, one};

/// A number, one number per period, or a scaled profile.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged)]
#[non_exhaustive]
pub enum Series {
    /// The same in every period.
    Constant(f64),
    /// One value per period.
    Values(Vec<f64>),
    /// A named profile, scaled.
    Profile(ProfileRef),
}

/// A reference to one of the case's profiles: its values times `scale`, plus `offset`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ProfileRef {
    /// The profile's name.
    pub profile: String,
    /// The factor on its values.
    #[serde(default = "one")]
    pub scale: f64,
    /// What is added to them after that.
    #[serde(default, skip_serializing_if = "is_default")]
    pub offset: f64,
}

impl ProfileRef {
    /// What a value of the profile becomes.
    pub(crate) fn apply(&self, value: f64) -> f64 {
        value * self.scale + self.offset
    }
}

impl Series {
    /// The profile of that name, times `scale`.
    pub fn profile(name: &str, scale: f64) -> Self {
        Self::Profile(ProfileRef { profile: name.to_owned(), scale, offset: 0.0 })
    }
}

impl Default for Series {
    fn default() -> Self {
        Self::Constant(0.0)
    }
}

impl From<f64> for Series {
    fn from(value: f64) -> Self {
        Self::Constant(value)
    }
}

impl From<Vec<f64>> for Series {
    fn from(values: Vec<f64>) -> Self {
        Self::Values(values)
    }
}
