//! The tree: cuts at the root, then the node of least bound, followed down as long as that promises a point.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::branching::PseudoCosts;
use super::relaxation::{Fixing, Relaxation};
use crate::{Budget, Mixed, Searched, Var};

const MOST_CUT_ROUNDS: usize = 30;
/// Cutting ends when three rounds have gained less than this share of all that cuts have gained.
const TAILING_OFF: f64 = 0.02;
const MOST_NEIGHBOURHOODS: usize = 3;
/// A plunge goes on while its bound is within this share of the gap from the least.
const PLUNGE: f64 = 0.5;
/// Beyond this many open nodes, which take some 200 bytes each, the search ends.
const MOST_NODES: usize = 2_000_000;

/// The fixings of a node and of those above it.
struct Path {
    fixings: Vec<Fixing>,
    above: Option<Rc<Path>>,
}

struct Node {
    bound: f64,
    above: Option<Rc<Path>>,
    /// Its own fixing, and the value that the binary had before.
    branch: Option<(Fixing, f64)>,
}

impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound)
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}

struct Search<'a> {
    lp: Relaxation<'a>,
    budget: &'a Budget<'a>,
    costs: PseudoCosts,
    open: BinaryHeap<Node>,
    /// The least bound of what has been set aside.
    closed: f64,
    /// The best point, and its cost or else the budget's ceiling.
    best: Option<Vec<f64>>,
    cost: f64,
}

/// Searches a mixed-binary program. The same input gives the same output, unless `stop` cuts it short.
pub fn branch_and_cut(problem: &Mixed, budget: &Budget<'_>) -> Searched {
    if problem.program.is_malformed() {
        return Searched { values: None, bound: f64::NEG_INFINITY };
    }
    let mut search = Search {
        lp: Relaxation::new(problem),
        budget,
        costs: PseudoCosts::new(problem.program.vars().len()),
        open: BinaryHeap::new(),
        closed: f64::INFINITY,
        best: None,
        cost: budget.ceiling,
    };
    let root = search.cut_root();
    if let Some(bound) = root {
        search.seek_points(bound);
        search.explore(Node { bound, above: None, branch: None }, f64::INFINITY);
    }
    Searched { bound: search.least_open().min(search.closed), values: search.best }
}

impl Search<'_> {
    /// Only points that beat the best by more than the gap are sought.
    fn ceiling(&self) -> f64 {
        self.cost - self.budget.gap
    }

    fn least_open(&self) -> f64 {
        self.open.peek().map_or(f64::INFINITY, |node| node.bound)
    }

    fn is_spent(&self) -> bool {
        let allowed = if self.cost.is_finite() { self.budget.work } else { self.budget.work_for_a_point };
        self.lp.simplex.work > allowed || self.open.len() > MOST_NODES || (self.budget.stop)()
    }

    /// The root's bound after its rounds of cuts. None proves that there is no point.
    fn cut_root(&mut self) -> Option<f64> {
        let (own_rows, mut bounds) = (self.lp.rows(), Vec::<f64>::new());
        loop {
            let (proof, is_optimal) = self.lp.solve(f64::INFINITY)?;
            let bound = bounds.last().map_or(proof.bound(), |last| last.max(proof.bound()));
            bounds.push(bound);
            let is_tailing = matches!(bounds[..], [first, .., old, _, _, _] if bound - old <= TAILING_OFF * (bound - first));
            let is_enough =
                is_tailing || bounds.len() > MOST_CUT_ROUNDS || self.lp.simplex.work > 0.4 * self.budget.work;
            if !is_optimal || is_enough || bound >= self.ceiling() || self.is_spent() {
                self.lp.drop_idle_rows(own_rows);
                return Some(bound);
            }
            if !(self.lp.cut() | self.lp.refine(0.2 * self.budget.gap)) {
                return Some(bound);
            }
            if bounds.len() % 3 == 0 {
                self.lp.solve(f64::INFINITY)?;
                self.lp.drop_idle_rows(own_rows);
            }
        }
    }

    /// Searches the tree below a node until it is settled, or the work has passed `until` with a point in hand.
    fn explore(&mut self, node: Node, until: f64) {
        self.open.push(node);
        while self.least_open() < self.ceiling() && !self.is_spent() && self.lp.simplex.work < until {
            self.plunge();
        }
    }

    /// A dive, and then searches of the binaries in which the root's point and the best one differ.
    fn seek_points(&mut self, bound: f64) -> Option<()> {
        self.lp.solve(f64::INFINITY)?;
        let (decided, effort) = (self.lp.decided(), self.lp.simplex.work);
        let basis = self.lp.simplex.basis.clone();
        self.dive();
        for _ in 0..MOST_NEIGHBOURHOODS {
            let (before, closed) = (self.cost, self.closed);
            let agrees =
                |&(var, on): &Fixing| self.best.as_ref().is_none_or(|best| (best[var.index()] > 0.5) == on);
            let above = Some(Rc::new(Path {
                fixings: decided.iter().copied().filter(agrees).collect(),
                above: None,
            }));
            self.explore(
                Node { bound, above, branch: None },
                self.lp.simplex.work + effort.min(0.3 * self.budget.work),
            );
            // What it set aside bounds only a part of the box, all of which is still to be searched.
            (self.closed, self.open) = (closed, BinaryHeap::new());
            if self.cost >= before {
                break;
            }
        }
        self.lp.reopen();
        self.lp.simplex.restore(basis);
        Some(())
    }

    /// Rounds the binary that is nearest to 1 up, or else down, and so on until none is left.
    fn dive(&mut self) -> Option<()> {
        while self.lp.values.iter().all(|value| value.is_finite()) && !self.is_spent() {
            let value = |var: &Var| self.lp.values[var.index()];
            let Some(var) = self.lp.fractional().into_iter().max_by(|a, b| value(a).total_cmp(&value(b)))
            else {
                self.keep_point();
                break;
            };
            let likelier = value(&var) > 0.1;
            [likelier, !likelier].into_iter().find(|&on| {
                self.lp.fix((var, on));
                self.lp.solve(f64::INFINITY).is_some_and(|(_, is_optimal)| is_optimal)
            })?;
        }
        Some(())
    }

    fn plunge(&mut self) {
        let Some(mut node) = self.open.pop() else { return };
        self.lp.reopen();
        let paths = std::iter::successors(node.above.as_deref(), |path| path.above.as_deref());
        paths.flat_map(|path| &path.fixings).for_each(|&fixing| self.lp.fix(fixing));
        while let Some([next, other]) = self.expand(node) {
            self.open.push(other);
            let least = self.least_open();
            let is_promising = self.best.is_none() || next.bound <= least + PLUNGE * (self.ceiling() - least);
            if !is_promising || self.is_spent() {
                return self.open.push(next);
            }
            node = next;
        }
    }

    /// Bounds a node, whose parent's box is at hand. Returns its children, the likelier first, unless it is settled.
    fn expand(&mut self, node: Node) -> Option<[Node; 2]> {
        let mut fixings = Vec::from_iter(node.branch.map(|(fixing, _)| fixing));
        fixings.iter().for_each(|&fixing| self.lp.fix(fixing));
        let (proof, is_optimal, fractional) = loop {
            let (proof, is_optimal) = self.lp.solve(self.ceiling())?;
            let fractional = self.lp.fractional();
            if !is_optimal || !fractional.is_empty() || proof.bound() >= self.ceiling() {
                break (proof, is_optimal, fractional);
            }
            self.keep_point();
            if proof.bound() >= self.ceiling() || !self.lp.refine(0.2 * self.budget.gap) {
                break (proof, is_optimal, fractional);
            }
        };
        let (bound, ceiling) = (proof.bound().max(node.bound), self.ceiling());
        node.branch.iter().for_each(|&(fixing, value)| self.costs.record(fixing, value, bound - node.bound));
        let choice = match is_optimal {
            _ if bound >= ceiling => None,
            true => (!fractional.is_empty())
                .then(|| self.costs.choose(&mut self.lp, &fractional, ceiling - bound)),
            false => self.lp.any_open().map(|var| (var, [0.0; 2])),
        };
        let Some((var, gains)) = choice else {
            self.closed = self.closed.min(bound);
            return None;
        };
        for fixing in self.lp.forced(&proof, ceiling).into_iter().filter(|fixing| fixing.0 != var) {
            self.closed = self.closed.min(ceiling);
            self.lp.fix(fixing);
            fixings.push(fixing);
        }
        let (path, value) = (Rc::new(Path { fixings, above: node.above }), self.lp.values[var.index()]);
        let child = |up| Node { bound, above: Some(path.clone()), branch: Some(((var, up), value)) };
        let up_first = if gains[0] == gains[1] { value > 0.3 } else { gains[1] < gains[0] };
        Some([child(up_first), child(!up_first)])
    }

    fn keep_point(&mut self) {
        let program = &self.lp.problem.program;
        let values = &self.lp.values[..program.vars().len()];
        if program.cost_at(values) < self.cost {
            (self.cost, self.best) = (program.cost_at(values), Some(values.to_vec()));
        }
    }
}
