//! Readers and writers of heatwatt cases and plans.
