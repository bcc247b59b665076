//! The choices of physics that a plan is made under.

use serde::{Deserialize, Serialize};

/// A word that is none of the accepted ones.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("unknown {what} \"{given}\": choose one of {}", .choices.join(", "))]
#[non_exhaustive]
pub struct UnknownChoice {
    /// What was being chosen.
    pub what: &'static str,
    /// The word given.
    pub given: String,
    /// The accepted words.
    pub choices: Vec<&'static str>,
}

impl UnknownChoice {
    /// The error for `given`, which is not among `choices`.
    pub fn new(what: &'static str, given: &str, choices: Vec<&'static str>) -> Self {
        Self { what, given: given.to_owned(), choices }
    }
}

/// Gives a plain enum `ALL`, `name`, `Display` and `FromStr` from one list of words.
#[doc(hidden)]
#[macro_export]
macro_rules! named_choices {
    ($type:ident, $what:literal, { $($variant:ident => $word:literal),* $(,)? }) => {
        impl $type {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The word for it in files and on the command line.
            pub const fn name(self) -> &'static str {
                match self { $(Self::$variant => $word),* }
            }
        }

        impl ::std::fmt::Display for $type {
            fn fmt(&self, f: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl ::std::str::FromStr for $type {
            type Err = $crate::UnknownChoice;

            fn from_str(word: &str) -> Result<Self, Self::Err> {
                let found = Self::ALL.iter().copied().find(|choice| choice.name() == word);
                found.ok_or_else(|| $crate::UnknownChoice::new($what, word, vec![$($word),*]))
            }
        }
    };
}

/// What the operator of the heat network may vary (Table I of Deng et al.).
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Regulation {
    /// Free mass flows; each plant supplies at its `supply_c`.
    #[default]
    Quantity,
    /// Nominal mass flows; free supply temperatures.
    Quality,
    /// Both free.
    QualityQuantity,
}

named_choices!(Regulation, "regulation", {
    Quantity => "quantity",
    Quality => "quality",
    QualityQuantity => "quality-quantity",
});

/// How a pipe's heat loss is modelled.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Losses {
    /// The exponential law (1c).
    #[default]
    Exact,
    /// Its first-order expansion (8), which overstates the loss.
    Taylor,
}

named_choices!(Losses, "loss model", { Exact => "exact", Taylor => "taylor" });

/// How the water in the pipes is taken to behave.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Physics {
    /// Each period is a steady state.
    #[default]
    Steady,
    /// Water takes time, and moves through each pipe as a plug.
    PlugFlow,
}

named_choices!(Physics, "physics", { Steady => "steady", PlugFlow => "plug-flow" });
