//! The table of binding limits, with a strip that shows when each binds.

use super::markup::escape;
use crate::limits::{self, Binding};
use crate::number::count;
use crate::study::Study;

/// A longer horizon shares this many cells among its periods.
const CELLS: usize = 183;
/// How many items of one kind of limit are listed.
const LISTED: usize = 12;

pub(super) fn binding_limits(study: &Study<'_>) -> String {
    let periods = study.network.periods();
    let groups: String =
        limits::binding(study).iter().map(|(limit, items)| group(limit, items, periods)).collect();
    if groups.is_empty() {
        return "<p class=\"hint\">The plan reaches no limit.</p>".to_owned();
    }
    let ends = [0, periods - 1].map(|t| format!("<span>{}</span>", escape(&study.period_name(t)))).concat();
    format!(
        "<div class=\"limit head\"><span>Limit</span><span>Items</span><span class=\"number\">Periods</span>\
         <span class=\"ends\">{ends}</span></div>{groups}\
         <p class=\"hint\">The darker a strip, the more of its items are at the limit.</p>"
    )
}

fn group(limit: &str, items: &[Binding<'_>], periods: usize) -> String {
    let names = match items {
        [_] | [_, _] => items.iter().map(|item| item.id).collect::<Vec<_>>().join(", "),
        _ => count(items.len(), "item"),
    };
    let mut rows: String =
        items.chunks(1).take(LISTED).map(|one| row("div", "", one[0].id, one, periods)).collect();
    if items.len() > LISTED {
        rows += &row("div", "", &format!("and {} more", items.len() - LISTED), &items[LISTED..], periods);
    }
    format!("<details>{}{rows}</details>", row("summary", limit, &names, items, periods))
}

fn row(tag: &str, limit: &str, names: &str, items: &[Binding<'_>], periods: usize) -> String {
    let mut binding = vec![0_usize; periods];
    items.iter().flat_map(|item| &item.periods).for_each(|&t| binding[t] += 1);
    let cells = binding.chunks(periods.div_ceil(CELLS));
    let shares = cells.map(|cell| cell.iter().sum::<usize>() as f64 / (cell.len() * items.len()) as f64);
    let opacities: Vec<u8> =
        shares.map(|share| if share > 0.0 { 2 + (7.0 * share) as u8 } else { 0 }).collect();
    let (mut rectangles, mut x) = (String::new(), 0);
    for run in opacities.chunk_by(|a, b| a == b) {
        if run[0] > 0 {
            rectangles +=
                &format!("<rect x=\"{x}\" width=\"{}\" height=\"1\" opacity=\".{}\"/>", run.len(), run[0]);
        }
        x += run.len();
    }
    format!(
        "<{tag} class=\"limit\"><span>{limit}</span><span>{}</span><span class=\"number\">{}</span>\
         <svg viewBox=\"0 0 {x} 1\" preserveAspectRatio=\"none\" aria-hidden=\"true\">{rectangles}</svg></{tag}>",
        escape(names),
        binding.iter().filter(|&&items| items > 0).count(),
    )
}
