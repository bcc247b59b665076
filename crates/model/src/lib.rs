//! A heatwatt case as a mathematical program.
