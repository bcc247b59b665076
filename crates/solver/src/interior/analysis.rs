//! The pattern of a Newton matrix, analysed once for all the solves that have it.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use super::batch::span;
use super::pattern::Pattern;

/// Inequalities with more terms than this keep a row of their own: folding one into H makes a dense block.
pub(super) const LONGEST_FOLDED: usize = 12;

/// How many analysed patterns a thread keeps, and how many entries in all. The hours of a case share a few.
const KEPT_PATTERNS: usize = 64;
const KEPT_ENTRIES: usize = 3_000_000;

/// What decides the pattern of the matrix.
#[derive(PartialEq)]
pub(super) struct Shape<'a> {
    pub variables: usize,
    pub equalities: usize,
    pub hessian: Vec<(u32, u32)>,
    pub starts: Cow<'a, [u32]>,
    pub columns: Cow<'a, [u32]>,
}

/// An analysed pattern, with the slot of each off-diagonal entry in the order of assembly.
pub(super) struct Analysis {
    shape: Shape<'static>,
    pub slots: Vec<u32>,
    pub pattern: Pattern,
}

impl Analysis {
    fn new(shape: Shape<'_>) -> Self {
        let (mut entries, mut size) = (shape.hessian.clone(), shape.variables);
        for row in 0..shape.starts.len() - 1 {
            let columns = &shape.columns[span(&shape.starts, row)];
            if row < shape.equalities || columns.len() > LONGEST_FOLDED {
                entries.extend(columns.iter().map(|&j| (j, size as u32)));
                size += 1;
            } else {
                for (k, &j) in columns.iter().enumerate() {
                    entries.extend(columns[..k].iter().map(|&i| (i, j)));
                }
            }
        }
        let (pattern, slots) = Pattern::new(size, &entries);
        let [starts, columns] = [shape.starts, shape.columns].map(|list| list.into_owned().into());
        let Shape { variables, equalities, hessian, .. } = shape;
        Self { shape: Shape { variables, equalities, hessian, starts, columns }, slots, pattern }
    }
}

/// The analyses that any thread keeps. They go with their threads, so a finished solve holds no memory.
static SHARED: Mutex<Vec<Weak<Analysis>>> = Mutex::new(Vec::new());

thread_local! {
    static ANALYSES: RefCell<Vec<Arc<Analysis>>> = const { RefCell::new(Vec::new()) };
}

/// The analysis depends on its input alone, so reusing one never changes a result.
pub(super) fn analyse(shape: Shape<'_>) -> Arc<Analysis> {
    ANALYSES.with_borrow_mut(|kept| {
        let analysis = match kept.iter().position(|old| old.shape == shape) {
            Some(k) => kept.remove(k),
            None => borrow_or_make(shape),
        };
        let mut room = KEPT_ENTRIES;
        kept.retain(|old| {
            room = room.saturating_sub(old.slots.len().max(KEPT_ENTRIES / KEPT_PATTERNS));
            room > 0
        });
        kept.insert(0, Arc::clone(&analysis));
        analysis
    })
}

fn borrow_or_make(shape: Shape<'_>) -> Arc<Analysis> {
    let shared = || SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    let found = shared().iter().filter_map(Weak::upgrade).find(|other| other.shape == shape);
    found.unwrap_or_else(|| {
        let (analysis, mut shared) = (Arc::new(Analysis::new(shape)), shared());
        shared.retain(|other| other.strong_count() > 0);
        shared.push(Arc::downgrade(&analysis));
        analysis
    })
}
