//! The frame of a page: its styles, scripts and data, all inline.

use serde::Serialize;

use super::markup::escape;

macro_rules! assets {
    ($($file:literal),*) => { concat!($(include_str!(concat!("../../assets/", $file)), "\n"),*) };
}

const STYLES: &str = assets!("vendor/uPlot.min.css", "page.css", "charts.css", "print.css");
const LIBRARY: &str =
    concat!("/*\n", assets!("vendor/uPlot.LICENSE"), "*/\n", assets!("vendor/uPlot.iife.min.js"));
/// Each script may use what those before it declare.
const SCRIPTS: &str = assets!(
    "data.js",
    "dom.js",
    "colours.js",
    "chart.js",
    "timeline.js",
    "roster.js",
    "plots.js",
    "scene.js",
    "map.js",
    "main.js"
);
/// The browser itself then refuses any request to the network.
const POLICY: &str =
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

pub(super) fn page(title: &str, about: &[String], body: &str, data: &impl Serialize) -> String {
    // Without a `<`, no text can end the script or open a comment in it.
    let data =
        serde_json::to_string(data).expect("the data have only strings as keys").replace('<', "\\u003c");
    let about: String = about.iter().map(|line| format!("<p>{}</p>", escape(line))).collect();
    let (title, version) = (escape(title), env!("CARGO_PKG_VERSION"));
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} · heatwatt</title>
<style>{STYLES}</style>
</head>
<body>
<header><h1>{title}</h1><div>{about}</div></header>
<nav></nav>
<main>
{body}<noscript>The charts and maps need JavaScript.</noscript>
</main>
<footer>Made by heatwatt {version}. Costs and prices are in the case's currency.</footer>
<script type="application/json" id="data">{data}</script>
<script>{LIBRARY}</script>
<script type="module">{SCRIPTS}</script>
</body>
</html>
"#
    )
}
