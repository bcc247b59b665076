//! Whether water can run round a ring of pipes on one side of a twin network, without passing a plant.

use heatwatt_network::case::Pipe;
use heatwatt_network::{DisjointSets, Network};

/// Whether water can circle in the supply pipes, or in the return pipes, of a twin network.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Circulation {
    /// There is no ring, or the pressure would have to fall all the way round.
    Impossible,
    /// Nothing forbids it, and it loses heat on the way.
    Lossy,
    /// Nothing forbids it, even in a ring that loses no heat.
    Lossless,
}

impl Circulation {
    pub(crate) fn of(network: &Network) -> Self {
        let has_ring = |is_part: &dyn Fn(&Pipe) -> bool| {
            let mut parts = DisjointSets::default();
            let mut pipes = network.pipes().iter().zip(network.pipe_ends()).filter(|(pipe, _)| is_part(pipe));
            pipes.any(|(_, (from, to))| !parts.join(from.index(), to.index()))
        };
        let is_free = |pipe: &Pipe| network.hydraulics().is_none() || pipe.length_m == 0.0;
        if has_ring(&|pipe| is_free(pipe) && pipe.length_m * pipe.loss_w_per_m_k == 0.0) {
            Self::Lossless
        } else if has_ring(&is_free) {
            Self::Lossy
        } else {
            Self::Impossible
        }
    }
}
