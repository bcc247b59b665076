//! Plug flow in place of the steady state, as consumers and plants see it over one period.

use heatwatt_network::Network;
use heatwatt_network::case::Heat;

use super::terminal::{Aim, Role, SUPPLY, Terminal};
use crate::W_PER_MW;
use crate::simulate::dynamics::Dynamics;
use crate::sites::{Site, sites};
use crate::transport::Duty;

pub(super) struct Transit<'a> {
    pub dynamics: Dynamics<'a>,
    heat: &'a Heat,
    sites: Vec<Site>,
}

impl<'a> Transit<'a> {
    pub fn of(network: &'a Network, heat: &'a Heat) -> Option<Self> {
        Dynamics::of(network, |_| false).map(|dynamics| Self { dynamics, heat, sites: sites(network) })
    }

    /// Sets the flows and duties of the period. A slack plant that runs backwards returns cold water.
    pub fn drive(&mut self, pipe_flows: &[f64], terminals: &[Terminal]) {
        let (heat, period) = (self.heat, &mut self.dynamics.water.period);
        let (pipes, ambient_c) = (pipe_flows.len(), period.ambient_c);
        period.flows_kg_s.fill(0.0);
        period.flows_kg_s[..pipes].copy_from_slice(pipe_flows);
        let (consumers, plants) = terminals.split_at(heat.consumer.len());
        for (i, own) in consumers.iter().enumerate() {
            period.flows_kg_s[pipes + i] = own.flow;
            period.duties[2 * heat.node.len() + i] =
                Duty::Load(own.duty * heat.specific_heat_j_per_kg_k / W_PER_MW);
        }
        for (i, (own, site)) in plants.iter().zip(&self.sites).enumerate() {
            period.duties[site.node] = Duty::Hold(ambient_c);
            site.intake.iter().for_each(|intake| period.duties[intake.node] = Duty::Hold(ambient_c));
            let (flow, node, excess_k) = match (own.role, own.aim, site.intake) {
                (Role::Plant { excess_k }, ..) => (pipes + consumers.len() + i, site.node, excess_k),
                (_, Aim::Outlet { excess_k, .. }, Some(intake)) => (intake.flow, intake.node, excess_k),
                _ => continue,
            };
            period.flows_kg_s[flow] = own.flow;
            period.duties[node] = Duty::Hold(ambient_c + if own.flow < 0.0 { 0.0 } else { excess_k });
        }
    }

    /// The mean temperatures above ambient of the period that was swept, by side and then by node.
    pub fn read(&self, excess_k: &mut [Vec<f64>; 2]) {
        let water = &self.dynamics.water;
        for (node, excess_k) in excess_k.iter_mut().flatten().enumerate() {
            *excess_k = water.mean_c(node) - water.period.ambient_c;
        }
    }

    /// As [`super::water::Water::response`], for a pipe that moves.
    pub fn response(&self, pipe: usize, side: usize) -> (f64, f64) {
        let (water, (supply, back)) = (&self.dynamics.water, self.dynamics.water.arcs_of(pipe));
        let (marginal_c, passed) = water.response(back.filter(|_| side != SUPPLY).unwrap_or(supply));
        (marginal_c - water.period.ambient_c, passed)
    }
}
