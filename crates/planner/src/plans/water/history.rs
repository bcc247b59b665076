//! When the water in a pipe entered it, from the flows alone.

use heatwatt_physics::transport::Origin;

/// No water is followed back further than this many periods.
const LONGEST: isize = 400;

/// The flows through one passage.
pub(super) struct History<'a> {
    /// By period, from 0; negative the other way.
    pub flows_kg_s: Vec<f64>,
    pub mass_kg: f64,
    pub step_s: f64,
    pub origin: Origin<'a>,
}

/// Water that entered in one period.
#[derive(Clone, Copy)]
pub(super) struct Slug {
    /// That period, which is negative before the first.
    pub entered: isize,
    pub is_from_outlet: bool,
    pub mass_kg: f64,
    /// Where its middle is at the boundary that was asked for, in kg from the inlet, and how long it has been under way.
    pub position_kg: f64,
    pub age_s: f64,
}

impl History<'_> {
    /// The period whose flows and temperatures hold in this one, if any do.
    pub fn stand_in(&self, period: isize) -> Option<usize> {
        match self.origin {
            Origin::Cyclic => Some(period.rem_euclid(self.flows_kg_s.len() as isize) as usize),
            Origin::Steady => Some(period.max(0) as usize),
            _ => usize::try_from(period).ok(),
        }
    }

    /// The water that lies between two positions at a boundary, youngest first. What was there from the start is left out.
    pub fn slugs(&self, boundary: usize, [mut near, mut far]: [f64; 2]) -> Vec<Slug> {
        let (mut slugs, mut shift, rest) = (Vec::new(), 0.0, 1e-9 * (far - near));
        for entered in (boundary as isize - LONGEST..boundary as isize).rev() {
            let Some(flow) = self.stand_in(entered).map(|k| self.flows_kg_s[k]).filter(|_| far - near > rest)
            else {
                break;
            };
            let moved = flow * self.step_s;
            // What entered in this period lies, at its end, within `moved` of the end by which it came.
            let (part, depth) = if flow >= 0.0 {
                let part = [near, far.min(moved)];
                near = near.max(part[1]);
                (part, 0.5 * (part[0] + part[1]))
            } else {
                let part = [near.max(self.mass_kg + moved), far];
                far = far.min(part[0]);
                (part, self.mass_kg - 0.5 * (part[0] + part[1]))
            };
            if part[1] > part[0] && flow != 0.0 {
                let age_s = (boundary as isize - 1 - entered) as f64 * self.step_s + depth / flow.abs();
                let position_kg = 0.5 * (part[0] + part[1]) + shift;
                slugs.push(Slug {
                    entered,
                    is_from_outlet: flow < 0.0,
                    mass_kg: part[1] - part[0],
                    position_kg,
                    age_s,
                });
            }
            (near, far, shift) = (near - moved, far - moved, shift + moved);
        }
        slugs
    }

    /// The water that leaves in a period, each slug with its age as it does.
    pub fn leaving(&self, period: usize) -> Vec<Slug> {
        let flow = self.flows_kg_s[period];
        let slugs = self.slugs(period + 1, [self.mass_kg, self.mass_kg + flow * self.step_s]);
        slugs
            .into_iter()
            .map(|slug| Slug { age_s: slug.age_s - (slug.position_kg - self.mass_kg) / flow, ..slug })
            .collect()
    }

    /// Whether the water ran forwards in all of these periods.
    pub fn runs_through(&self, periods: std::ops::RangeInclusive<isize>) -> bool {
        periods.filter_map(|period| self.stand_in(period)).all(|k| self.flows_kg_s[k] > 0.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn leaving(flows_kg_s: &[f64], period: usize) -> Vec<(isize, bool, f64)> {
        let history =
            History { flows_kg_s: flows_kg_s.to_vec(), mass_kg: 25.0, step_s: 10.0, origin: Origin::Steady };
        history.leaving(period).iter().map(|slug| (slug.entered, slug.is_from_outlet, slug.mass_kg)).collect()
    }

    #[test]
    fn water_leaves_in_the_order_in_which_it_came() {
        assert_eq!(leaving(&[1.0, 1.0, 0.0, 2.0], 3), [(1, false, 5.0), (0, false, 10.0), (-1, false, 5.0)]);
        assert_eq!(leaving(&[1.0, 4.0], 1)[0], (1, false, 15.0));
    }

    #[test]
    fn after_a_reversal_the_last_water_in_is_the_first_out() {
        assert_eq!(leaving(&[3.0, -1.0, 2.0], 2), [(1, true, 10.0), (0, false, 10.0)]);
    }
}
