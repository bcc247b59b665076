//! Summaries, tables and HTML reports of heatwatt plans.
