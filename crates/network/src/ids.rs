//! Typed positions in the tables of a network.

macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),* $(,)?) => {$(
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(usize);

        impl $name {
            /// The item at this position of its table.
            pub const fn new(index: usize) -> Self {
                Self(index)
            }

            /// The position in its table.
            pub const fn index(self) -> usize {
                self.0
            }
        }
    )*};
}

ids! {
    /// A row of `power.bus`.
    BusId,
    /// A row of `heat.node`.
    NodeId,
    /// A row of `heat.pipe`.
    PipeId,
    /// A row of `heat.consumer`.
    ConsumerId,
    /// A row of `heat.plant`.
    PlantId,
    /// A node of the [`Circuit`](crate::Circuit).
    JunctionId,
    /// A mass flow of the [`Circuit`](crate::Circuit).
    FlowId,
}
