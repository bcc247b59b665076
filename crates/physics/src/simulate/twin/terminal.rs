//! Consumers and plants, and what decides their flows.

/// The two sides of a twin node.
pub(super) const SUPPLY: usize = 0;
pub(super) const RETURN: usize = 1;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Role {
    Consumer,
    Plant { excess_k: f64 },
}

/// What decides a terminal's flow.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// It is given.
    Flow(f64),
    /// The mass balance of its part.
    Slack,
    /// Its duty must bring its water to this temperature, unless the flow is at its `least`.
    Outlet { excess_k: f64, least: f64, guess: f64 },
}

/// A consumer or a plant: where water crosses from one side to the other.
#[derive(Debug, Clone, Copy)]
pub(super) struct Terminal {
    pub node: usize,
    pub role: Role,
    /// The heat that it takes or adds, over the specific heat: kg·K/s.
    pub duty: f64,
    pub aim: Aim,
    pub flow: f64,
}

impl Terminal {
    pub fn new(node: usize, role: Role, duty: f64, aim: Aim) -> Self {
        let flow = match aim {
            Aim::Flow(flow) => flow,
            Aim::Slack => 0.0,
            Aim::Outlet { least, guess, .. } => guess.max(least),
        };
        Self { node, role, duty, aim, flow }
    }

    /// The side that it draws from, and +1 for a consumer or −1 for a plant.
    pub fn draws(&self) -> (usize, f64) {
        if self.role == Role::Consumer { (SUPPLY, 1.0) } else { (RETURN, -1.0) }
    }
}
