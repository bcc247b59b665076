//! Text for a terminal.

use heatwatt_network::plan::Plan;
use heatwatt_network::{Faults, Network};
use heatwatt_physics::Audit;

use crate::number::{count, money};
use crate::sheet::{Sheet, printable};
use crate::study::Study;
use crate::verdict::{Figure, Verdict, headline_figures, physics};
use crate::{limits, running, sections, water};

/// How many plants or congested lines a summary names, so that it fits on a screen.
const LISTED: usize = 8;

/// A plan or a simulated state on one screen: the verdict, the cost, and where the energy goes.
///
/// For a plan that does not fit the case, it says where they differ.
pub fn summary(network: &Network, plan: &Plan) -> String {
    let study = match Study::new(network, plan) {
        Ok(study) => study,
        Err(faults) => return format!("The plan does not fit the case.\n{faults}\n"),
    };
    let verdict = Verdict::of(&study);
    let opening = format!("{}. {}\n", verdict.headline, verdict.reason);
    let about = format!("{}: {}", network.case().name, sections::making(&study));
    let mut details = sections::energy(&study);
    details.extend(sections::ranges(&study));
    details.extend(congestion(&study));
    let mut blocks = vec![opening, figures(&headline_figures(&study))];
    blocks.extend(verdict.evidence.iter().map(|(heading, lines)| list(heading, lines)));
    blocks.extend([
        format!("{}\n{}\n", printable(&about), sections::scope(network)),
        sections::by_kind(&study).text(),
        running(&study),
        first_rows(sections::plants(&study), LISTED),
        figures(&details),
        if network.dynamics().is_some() { replay(&study) } else { String::new() },
        list("Notes", &plan.notes),
    ]);
    join(blocks)
}

/// The course of an iterative method, one line for each iteration.
pub fn trace(plan: &Plan) -> String {
    if plan.trace.is_empty() {
        return "This run has no iterations to show.\n".to_owned();
    }
    sections::trace(&plan.trace).text()
}

/// An audit's verdict, its greatest miss in each measure, and every miss that it lists.
pub fn audit_text(audit: &Audit) -> String {
    audited(audit, "the case's physics")
}

/// The [`audit_text`] with the physics named, and then how the plan fares when its water takes time.
///
/// # Errors
/// The plan does not fit the case.
pub fn check_text(network: &Network, plan: &Plan) -> Result<String, Faults> {
    let study = Study::new(network, plan)?;
    Ok(join(vec![audited(&study.audit, physics(network)), replay(&study)]))
}

fn replay(study: &Study<'_>) -> String {
    water::finding(study)
        .map(|finding| format!("{finding}\n{}", figures(&water::figures(study))))
        .unwrap_or_default()
}

fn audited(audit: &Audit, physics: &str) -> String {
    let verdict = match (audit.feasible(), audit.operable()) {
        (true, _) => format!("Feasible. The plan obeys {physics} and every limit.\n"),
        (false, true) => format!("Wrong cost. The plan obeys {physics}, but does not cost what it states.\n"),
        (false, false) => {
            format!("Not feasible. The plan cannot be operated: it breaks {physics} or a limit.\n")
        }
    };
    let cost = Figure::new("Cost", money(audit.cost), "recomputed from the plan's schedules");
    let mut misses: Vec<String> = audit.misses.iter().map(ToString::to_string).collect();
    misses.extend((audit.unlisted > 0).then(|| format!("and {} more", audit.unlisted)));
    let rows = audit.worst.iter().map(|miss| {
        let size = |value: f64| format!("{value:.1e} {}", miss.measure.unit());
        let state = if miss.within_tolerance() { "ok" } else { "over" };
        vec![
            miss.measure.to_string(),
            size(miss.size),
            size(miss.tolerance),
            state.into(),
            miss.place.clone(),
        ]
    });
    let worst = Sheet::new(&["Measure", "Greatest miss", "Tolerance", "", "Where"], 5, rows.collect());
    let worst = if worst.rows.is_empty() { String::new() } else { worst.text() };
    join(vec![verdict, figures(&[cost]), list("Worst misses", &misses), worst])
}

fn first_rows(mut sheet: Sheet, most: usize) -> String {
    let total = sheet.rows.len();
    sheet.rows.truncate(most);
    match total {
        0 => String::new(),
        _ if total <= most => sheet.text(),
        _ => format!("{}and {} more\n", sheet.text(), total - most),
    }
}

fn running(study: &Study<'_>) -> String {
    let (sheet, key) = running::chart(study);
    if sheet.rows.is_empty() { String::new() } else { first_rows(sheet, 2 * LISTED) + &key }
}

fn congestion(study: &Study<'_>) -> Option<Figure> {
    let lines = limits::congested_lines(study);
    let mut named: Vec<&str> = lines.iter().take(LISTED).map(|line| line.id).collect();
    named.extend((lines.len() > LISTED).then_some("..."));
    (!lines.is_empty()).then(|| Figure::new("Congested", count(lines.len(), "line"), named.join(", ")))
}

fn figures(figures: &[Figure]) -> String {
    let width = |of: fn(&Figure) -> &str| figures.iter().map(|f| of(f).chars().count()).max().unwrap_or(0);
    let (labels, values) = (width(|figure| figure.label), width(|figure| &figure.value));
    let line = |Figure { label, value, remark }: &Figure| {
        format!("{label:labels$}  {value:values$}  {}", printable(remark)).trim_end().to_owned() + "\n"
    };
    figures.iter().map(line).collect()
}

pub(crate) fn list(heading: &str, lines: &[String]) -> String {
    let items: String = lines.iter().map(|line| format!("  {}\n", printable(line))).collect();
    if items.is_empty() { items } else { format!("{heading}\n{items}") }
}

/// The blocks that have any text, with an empty line between them.
pub(crate) fn join(mut blocks: Vec<String>) -> String {
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}
