//! The case file of a radial town with two plants.

use std::fmt::{self, Write};

use super::town::{DESIGN_PA_PER_M, Town};

pub struct Radial {
    pub town: Town,
    pub hydraulics: bool,
}

fn flow_keys(most_kg_s: f64, nominal_g_s: u64) -> String {
    format!("flow_max_kg_s = {most_kg_s:.2}, flow_nominal_kg_s = {:.3}", nominal_g_s as f64 / 1e3)
}

impl Radial {
    /// Its tables, which use the profiles `heat` and `price`.
    pub fn write(&self, out: &mut impl Write) -> fmt::Result {
        writeln!(
            out,
            "\n[power]\nbus = [{{ id = \"grid\" }}]\n\n[heat]\nlayout = \"twin\"\nambient_c = 10.0"
        )?;
        writeln!(out, "supply_min_c = 65.0\nsupply_max_c = 110.0\nreturn_min_c = 20.0\nreturn_max_c = 60.0")?;
        self.streets(out)?;
        self.consumers(out)?;
        self.plants(out)?;
        self.units(out)
    }

    fn streets(&self, out: &mut impl Write) -> fmt::Result {
        writeln!(out, "node = [")?;
        for (i, site) in self.town.sites.iter().enumerate() {
            let [x, y] = site.position_m;
            writeln!(out, "  {{ id = \"n{i}\", x = {x:.1}, y = {y:.1} }},")?;
        }
        writeln!(out, "]\npipe = [")?;
        for (i, site) in self.town.sites.iter().enumerate().skip(1) {
            let (parent, length, diameter) = (site.parent, site.length_m, site.diameter_m());
            let loss = 0.14 + 1.3 * diameter;
            let flows = flow_keys(1.9 * site.design_kg_s(), site.nominal_g_s);
            write!(out, "  {{ id = \"p{i}\", from = \"n{parent}\", to = \"n{i}\", length_m = {length:.1}, ")?;
            writeln!(out, "diameter_m = {diameter:.3}, loss_w_per_m_k = {loss:.4}, {flows} }},")?;
        }
        writeln!(out, "]")
    }

    fn consumers(&self, out: &mut impl Write) -> fmt::Result {
        writeln!(out, "consumer = [")?;
        for (i, site) in self.town.sites.iter().enumerate() {
            let Some(building) = &site.building else { continue };
            let load = format!("{{ profile = \"heat\", scale = {} }}", building.peak_mw);
            let flows = flow_keys(1.5e-3 * building.flow_g_s as f64, building.flow_g_s);
            write!(out, "  {{ id = \"c{i}\", node = \"n{i}\", load_mw = {load}, {flows}, ")?;
            writeln!(out, "return_min_c = {:.1} }},", building.return_min_c)?;
        }
        writeln!(out, "]")
    }

    fn plants(&self, out: &mut impl Write) -> fmt::Result {
        let Town { sites, second, second_g_s } = &self.town;
        let pump = if self.hydraulics { ", pump = { bus = \"grid\", efficiency = 0.75 }" } else { "" };
        writeln!(out, "plant = [")?;
        let plants = [("main", 0, 90.0, sites[0].nominal_g_s), ("second", *second, 80.0, *second_g_s)];
        for (id, node, supply_c, nominal_g_s) in plants {
            let design = sites[node].design_kg_s();
            let (least, flows) = (0.03 * design, flow_keys(1.3 * design, nominal_g_s));
            write!(out, "  {{ id = \"{id}\", node = \"n{node}\", supply_c = {supply_c:.1}, ")?;
            writeln!(out, "flow_min_kg_s = {least:.3}, {flows}{pump} }},")?;
        }
        writeln!(out, "]")?;
        if self.hydraulics {
            let head = 1.0 + 2.0 * self.town.reach_m() * DESIGN_PA_PER_M / 1e5;
            writeln!(out, "\n[heat.hydraulics]\ndp_min_bar = 0.5\nhead_max_bar = {head:.1}")?;
        }
        Ok(())
    }

    /// Units in proportion to the peak load, with the same marginal costs at every size.
    fn units(&self, out: &mut impl Write) -> fmt::Result {
        let Town { sites, second, .. } = &self.town;
        let peak = sites[0].design_mw();
        writeln!(out, "\n[[market]]\nid = \"spot\"\nbus = \"grid\"")?;
        writeln!(out, "p_min_mw = {:.3}\np_max_mw = {peak:.3}", -2.0 * peak)?;
        writeln!(out, "cost = {{ p = {{ profile = \"price\" }} }}")?;
        let corners =
            [[0.1, 0.0], [0.08, 0.15], [0.4, 0.7], [0.5, 0.0]].map(|corner| corner.map(|x| x * peak));
        writeln!(out, "\n[[chp]]\nid = \"chp\"\nbus = \"grid\"\nplant = \"main\"\ncorners = {corners:.4?}")?;
        writeln!(out, "cost = {{ p = 48.0, pp = {:.4e}, h = 8.0, hh = {:.4e} }}", 8.0 / peak, 3.0 / peak)?;
        let boilers =
            [("gas", "main", 0.6 * peak, 35.0), ("wood", "second", 0.6 * sites[*second].design_mw(), 17.0)];
        for (id, plant, most, price) in boilers {
            writeln!(out, "\n[[boiler]]\nid = \"{id}\"\nplant = \"{plant}\"\nh_max_mw = {most:.3}")?;
            writeln!(out, "cost = {{ h = {price:.1} }}")?;
        }
        Ok(())
    }
}
