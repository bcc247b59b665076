//! The sequence ε of Algorithm 1.

use std::fmt;
use std::str::FromStr;

/// The sequence ε of Algorithm 1, each between 0 and 1.
///
/// It parses from `geometric:FIRST,RATIO`, `linear:FIRST,STEP` or a list such as `0.5,0.2,0.1`. A
/// linear sequence ends before it reaches 0, and a list at its end.
#[derive(Debug, Clone, PartialEq)]
pub struct Epsilons(Rule);

#[derive(Debug, Clone, PartialEq)]
enum Rule {
    Geometric { first: f64, ratio: f64 },
    Linear { first: f64, step: f64 },
    List(Vec<f64>),
}

impl Epsilons {
    /// The term at this position, from 0, unless the sequence has ended.
    pub fn get(&self, position: usize) -> Option<f64> {
        let term = match &self.0 {
            Rule::Geometric { first, ratio } => first * ratio.powf(position as f64),
            Rule::Linear { first, step } => first - step * position as f64,
            Rule::List(terms) => *terms.get(position)?,
        };
        (term > 1e-12).then_some(term)
    }
}

impl Default for Epsilons {
    fn default() -> Self {
        Self(Rule::Geometric { first: 0.5, ratio: 0.5 })
    }
}

impl FromStr for Epsilons {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (kind, list) = text.split_once(':').unwrap_or(("list", text));
        let numbers = list.split(',').map(|word| match word.trim().parse::<f64>() {
            Ok(number) if 0.0 < number && number < 1.0 => Ok(number),
            _ => {
                Err(format!("\"{}\" in the sequence \"{text}\" is not a number between 0 and 1", word.trim()))
            }
        });
        match (kind.trim(), &numbers.collect::<Result<Vec<f64>, String>>()?[..]) {
            ("geometric", &[first, ratio]) => Ok(Self(Rule::Geometric { first, ratio })),
            ("linear", &[first, step]) => Ok(Self(Rule::Linear { first, step })),
            ("list", terms) => Ok(Self(Rule::List(terms.to_vec()))),
            _ => Err(format!(
                "\"{text}\" is no sequence: write geometric:FIRST,RATIO or linear:FIRST,STEP or a list such as 0.5,0.2,0.1"
            )),
        }
    }
}

impl fmt::Display for Epsilons {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Rule::Geometric { first, ratio } => write!(f, "geometric:{first},{ratio}"),
            Rule::Linear { first, step } => write!(f, "linear:{first},{step}"),
            Rule::List(terms) => f.write_str(&terms.iter().map(f64::to_string).collect::<Vec<_>>().join(",")),
        }
    }
}
