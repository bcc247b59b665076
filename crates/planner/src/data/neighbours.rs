//! Periods are worked on in an order in which each can start from what a similar one found.
//!
//! Each has a *place*, such as its heat load. They are cut in two halves along the coordinate that varies most. One
//! period of a half comes first, and hands what it found to the nearest period in each half of the rest, and so on.
//! The order does not depend on the threads, so no result does.

struct Task<'a, T, R> {
    place: Vec<f64>,
    item: &'a mut T,
    result: &'a mut Option<R>,
}

/// Maps the items. `work` is handed what it left at a neighbour, which on a line is one with a lower place.
pub(crate) fn from_neighbours<T: Send, H: Default + Clone + Send, R: Send>(
    items: &mut [T],
    place: impl Fn(&T) -> Vec<f64>,
    work: impl Fn(&mut T, &mut H) -> R + Sync,
) -> Vec<R> {
    let mut results: Vec<Option<R>> = items.iter().map(|_| None).collect();
    let pairs = items.iter_mut().zip(&mut results);
    let mut tasks = Vec::from_iter(pairs.map(|(item, result)| Task { place: place(item), item, result }));
    hand_on(&mut tasks, None, H::default(), &work);
    results.into_iter().flatten().collect()
}

fn hand_on<T: Send, H: Clone + Send, R: Send>(
    tasks: &mut [Task<'_, T, R>],
    from: Option<&[f64]>,
    handed: H,
    work: &(impl Fn(&mut T, &mut H) -> R + Sync),
) {
    let half = |tasks: &mut [Task<'_, T, R>], mut handed: H| {
        let nearest = from.and_then(|from| {
            let distance =
                |k: usize| tasks[k].place.iter().zip(from).map(|(a, b)| (a - b).abs()).sum::<f64>();
            (0..tasks.len()).min_by(|&a, &b| distance(a).total_cmp(&distance(b)))
        });
        nearest.iter().for_each(|&nearest| tasks.swap(0, nearest));
        if let Some((first, rest)) = tasks.split_first_mut() {
            *first.result = Some(work(first.item, &mut handed));
            hand_on(rest, Some(&first.place), handed, work);
        }
    };
    if !tasks.is_empty() {
        sort_along_widest(tasks);
        let ((low, high), copy) = (tasks.split_at_mut(tasks.len() / 2), handed.clone());
        rayon::join(|| half(low, copy), || half(high, handed));
    }
}

fn sort_along_widest<T, R>(tasks: &mut [Task<'_, T, R>]) {
    let width = |k: usize| {
        let values = tasks.iter().map(|task| task.place[k]);
        values.clone().fold(f64::NEG_INFINITY, f64::max) - values.fold(f64::INFINITY, f64::min)
    };
    if let Some(k) = (0..tasks[0].place.len()).max_by(|&a, &b| width(a).total_cmp(&width(b))) {
        tasks.sort_by(|a, b| a.place[k].total_cmp(&b.place[k]));
    }
}
