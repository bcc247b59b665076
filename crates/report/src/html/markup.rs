//! The pieces that pages are made of. All text passes through [`escape`].

use crate::sheet::Sheet;
use crate::verdict::{Figure, Tone, Verdict};

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The sheet, or nothing if it has no rows.
pub(super) fn table(id: &str, sheet: &Sheet) -> String {
    if sheet.rows.is_empty() {
        return String::new();
    }
    let cell = |tag: &str, i: usize, text: &str| {
        format!("<{tag}{}>{}</{tag}>", if i < sheet.words { "" } else { " class=\"number\"" }, escape(text))
    };
    let header: String = sheet.header.iter().enumerate().map(|(i, text)| cell("th", i, text)).collect();
    let row = |row: &Vec<String>| {
        format!(
            "<tr>{}</tr>\n",
            row.iter().enumerate().map(|(i, text)| cell("td", i, text)).collect::<String>()
        )
    };
    let rows: String = sheet.rows.iter().map(row).collect();
    format!(
        "<div class=\"scroll\"><table id=\"{id}\"><thead><tr>{header}</tr></thead><tbody>{rows}</tbody></table></div>"
    )
}

pub(super) fn list(lines: &[String]) -> String {
    let items: String = lines.iter().map(|line| format!("<li>{}</li>", escape(line))).collect();
    if items.is_empty() { items } else { format!("<ul>{items}</ul>") }
}

pub(super) fn figures(class: &str, figures: &[Figure]) -> String {
    let one = |Figure { label, value, remark }: &Figure| {
        let (value, remark) = (escape(value), escape(remark));
        format!(
            "<div><dt>{label}</dt><dd data-figure=\"{label}\">{value}</dd><dd class=\"remark\">{remark}</dd></div>"
        )
    };
    format!("<dl class=\"{class}\">{}</dl>", figures.iter().map(one).collect::<String>())
}

pub(super) fn verdict(verdict: &Verdict, headline_figures: &[Figure]) -> String {
    let (class, sign) = match verdict.tone {
        Tone::Good => ("good", '✓'),
        Tone::Caution => ("caution", '!'),
        Tone::Bad => ("bad", '✕'),
    };
    let evidence = |(heading, lines): &(String, Vec<String>)| {
        format!("<div class=\"evidence\"><h3>{}</h3>{}</div>", escape(heading), list(lines))
    };
    format!(
        "<section id=\"verdict\" class=\"{class}\"><div class=\"word\"><span aria-hidden=\"true\">{sign}</span>\
         <div><h2>{}</h2><p>{}</p></div></div>{}{}</section>",
        verdict.headline,
        verdict.reason,
        figures("headline", headline_figures),
        verdict.evidence.iter().map(evidence).collect::<String>(),
    )
}

/// A titled box round some markup, or nothing if there is none.
pub(super) fn card(title: &str, markup: &str) -> String {
    if markup.is_empty() {
        String::new()
    } else {
        format!("<div class=\"card\"><h3>{title}</h3>{markup}</div>")
    }
}

/// A part of the page. Its script fills it further, and takes it away if it stays empty.
pub(super) fn section(id: &str, title: &str, markup: &str) -> String {
    format!(
        "<section id=\"{id}\" class=\"part\"><h2>{title}</h2><div class=\"cards\">{markup}</div></section>\n"
    )
}
