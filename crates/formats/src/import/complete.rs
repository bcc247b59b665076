//! A sketch as a case: directions, limits, and stated defaults for what the source lacks.

use std::f64::consts::FRAC_PI_4;
use std::path::Path;

use heatwatt_network::Fault;
use heatwatt_network::case::{self, Case, Heat, Series};

use super::design::{
    self, DEFAULT_AMBIENT_C, DEFAULT_DROP_K, DEFAULT_LOSS_W_PER_M_K, DEFAULT_SUPPLY_C, Duty,
};
use super::nominal::Nominal;
use super::notes::{Notes, listing};
use super::rounding::{rounded, rounded_up, tidy};
use super::sketch::{self, Sketch, Values, WATER_J_PER_KG_K};
use super::tree::Tree;
use super::{refusal, settings};

/// Flow limits are this many times the source's peak flows.
const HEADROOM: f64 = 2.0;
const TOP_SPEED_M_S: f64 = 3.0;
const DENSITY_KG_M3: f64 = 980.0;

pub(super) struct Completed {
    pub case: Case,
    /// A boiler for each plant, as comments.
    pub boilers: String,
    pub settings: Option<String>,
}

pub(super) fn case(
    name: &str,
    mut sketch: Sketch,
    path: &Path,
    notes: &mut Notes,
) -> Result<Completed, Fault> {
    drop_unreached(&mut sketch, notes);
    if sketch.consumers.is_empty() {
        let remedy = "connect a consumer to a producer through pipes that are in service";
        return Err(refusal(path, "no consumer is connected to a source of heat", remedy));
    }
    let tree = Tree::new(&sketch);
    let duties = design::duties(&sketch, &tree);
    let peaks: Vec<f64> = duties.iter().map(|duty| rounded_up(duty.peak_flow_kg_s)).collect();
    let routes = Tree::from_slack_plants(&sketch);
    let nominal = Nominal::along(&sketch, &routes, &peaks);
    // Peaks of different periods, or flows that the source only guesses, may leave the slack plant nothing.
    let is_sound = sketch.plants.iter().enumerate().all(|(index, _)| nominal.of_plant(&sketch, index) >= 0.0);
    let nominal = if is_sound { nominal } else { Nominal::from_nearest_plants(&sketch, &tree, &peaks) };
    let builder = Builder { sketch: &sketch, tree: &tree, duties: &duties, peaks, nominal };
    builder.note_gaps(notes);
    builder.note_directions(notes);
    builder.note_limits(notes);
    let mut case = Case::new(name, 1);
    case.horizon = sketch.horizon.clone();
    case.heat = Some(builder.heat());
    Ok(Completed { case, boilers: builder.boilers(), settings: settings::of(&sketch, &routes) })
}

fn drop_unreached(sketch: &mut Sketch, notes: &mut Notes) {
    let tree = Tree::new(sketch);
    let is_reached = |node| tree.step(node).is_some();
    let consumers = sketch.consumers.extract_if(.., |consumer| !is_reached(consumer.node));
    notes.leave_out(listing("Consumers that no plant reaches", consumers.map(|consumer| consumer.id)));
    let pipes = sketch.pipes.extract_if(.., |pipe| !is_reached(pipe.from));
    notes.leave_out(listing("Pipes that no plant reaches", pipes.map(|pipe| pipe.id)));
    let pipes = sketch.pipes.extract_if(.., |pipe| pipe.from == pipe.to);
    notes.leave_out(listing("Pipes that end where they start", pipes.map(|pipe| pipe.id)));
    let nodes = sketch.nodes.iter().enumerate().filter(|(index, _)| !is_reached(*index));
    notes.leave_out(listing("Nodes that no plant reaches", nodes.map(|(_, node)| &node.id)));
}

fn series(values: &Values) -> Series {
    if values.least() == values.most() { tidy(values.at(0)).into() } else { values.map(tidy).0.into() }
}

struct Builder<'a> {
    sketch: &'a Sketch,
    tree: &'a Tree,
    duties: &'a [Duty],
    /// Each consumer's peak flow.
    peaks: Vec<f64>,
    nominal: Nominal<'a>,
}

impl Builder<'_> {
    fn node_id(&self, node: usize) -> String {
        self.sketch.nodes[node].id.clone()
    }

    fn ambient_c(&self) -> Values {
        self.sketch.ambient_c.clone().unwrap_or(DEFAULT_AMBIENT_C.into())
    }

    fn hottest_c(&self) -> f64 {
        let supplies = self.sketch.plants.iter().map(|plant| plant.supply_c.as_ref().map(Values::most));
        tidy(supplies.map(|supply| supply.unwrap_or(DEFAULT_SUPPLY_C)).fold(f64::MIN, f64::max))
    }

    /// A limit that no flow in the network can reach.
    fn ample_flow(&self) -> f64 {
        rounded(HEADROOM * self.peaks.iter().sum::<f64>(), 3).max(1.0)
    }

    fn heat(&self) -> Heat {
        let mut heat = Heat::default();
        heat.ambient_c = series(&self.ambient_c());
        heat.specific_heat_j_per_kg_k = self.sketch.specific_heat_j_per_kg_k.unwrap_or(WATER_J_PER_KG_K);
        let nodes =
            self.sketch.nodes.iter().enumerate().filter(|(index, _)| self.tree.step(*index).is_some());
        heat.node = nodes.map(|(_, node)| Self::node(node)).collect();
        heat.pipe = (0..self.sketch.pipes.len()).map(|index| self.pipe(index)).collect();
        heat.consumer = (0..self.sketch.consumers.len()).map(|index| self.consumer(index)).collect();
        heat.plant = (0..self.sketch.plants.len()).map(|index| self.plant(index)).collect();
        let returns = self.duties.iter().map(|duty| duty.coldest_return_c);
        let supplies =
            self.sketch.plants.iter().filter_map(|plant| plant.supply_c.as_ref().map(Values::least));
        let coldest_c = returns.chain(supplies).fold(self.hottest_c(), f64::min).floor();
        heat.supply_min_c = Some(coldest_c.max(0.0));
        heat.return_min_c = Some(coldest_c.min(self.ambient_c().least().floor()).max(0.0));
        (heat.supply_max_c, heat.return_max_c) = (Some(self.hottest_c()), Some(self.hottest_c()));
        heat
    }

    fn node(source: &sketch::Node) -> case::Node {
        let mut node = case::Node::default();
        node.id = source.id.clone();
        (node.x, node.y) = source.position.unzip();
        node
    }

    fn is_turned(&self, pipe: usize) -> bool {
        !self.tree.is_two_way[pipe] && self.tree.feeds[pipe] == Some(self.sketch.pipes[pipe].from)
    }

    fn pipe(&self, index: usize) -> case::Pipe {
        let source = &self.sketch.pipes[index];
        let (from, to) =
            if self.is_turned(index) { (source.to, source.from) } else { (source.from, source.to) };
        let mut pipe = case::Pipe::default();
        (pipe.id, pipe.from, pipe.to) = (source.id.clone(), self.node_id(from), self.node_id(to));
        pipe.length_m = tidy(source.length_m);
        pipe.loss_w_per_m_k = tidy(source.loss_w_per_m_k.unwrap_or(DEFAULT_LOSS_W_PER_M_K));
        (pipe.diameter_m, pipe.roughness_mm) = (source.diameter_m.map(tidy), source.roughness_mm.map(tidy));
        pipe.reversible = self.tree.is_two_way[index].then_some(true);
        let flow = self.nominal.of_pipe(index, from);
        pipe.flow_nominal_kg_s = Some(flow);
        let capacity = source.diameter_m.map(|d| DENSITY_KG_M3 * TOP_SPEED_M_S * FRAC_PI_4 * d * d);
        pipe.flow_max_kg_s =
            Some(capacity.map_or(self.ample_flow(), |most| rounded(most.max(HEADROOM * flow.abs()), 3)));
        pipe
    }

    fn consumer(&self, index: usize) -> case::Consumer {
        let (source, duty, peak) = (&self.sketch.consumers[index], &self.duties[index], self.peaks[index]);
        let mut consumer = case::Consumer::default();
        (consumer.id, consumer.node) = (source.id.clone(), self.node_id(source.node));
        consumer.load_mw = series(&duty.load_mw);
        consumer.flow_min_kg_s = source.is_bypass.then_some(peak);
        consumer.flow_max_kg_s =
            Some(if peak > 0.0 { rounded(HEADROOM * peak, 3) } else { self.ample_flow() });
        consumer.flow_nominal_kg_s = Some(peak);
        let return_min_c = (tidy(duty.coldest_return_c.max(0.0) * 10.0)).floor() / 10.0;
        consumer.return_min_c = (!source.is_bypass).then_some(return_min_c);
        consumer
    }

    fn plant(&self, index: usize) -> case::Plant {
        let source = &self.sketch.plants[index];
        let mut plant = case::Plant::default();
        (plant.id, plant.node) = (source.id.clone(), self.node_id(source.node));
        plant.supply_c = Some(source.supply_c.as_ref().map_or(DEFAULT_SUPPLY_C.into(), series));
        plant.flow_max_kg_s = Some(self.ample_flow());
        plant.flow_nominal_kg_s = Some(self.nominal.of_plant(self.sketch, index));
        plant
    }

    /// Each is large enough for all the loads, and for the pipes' losses at the highest temperature.
    fn boilers(&self) -> String {
        let loss =
            |pipe: &sketch::Pipe| pipe.loss_w_per_m_k.unwrap_or(DEFAULT_LOSS_W_PER_M_K) * pipe.length_m;
        let warmth_k = (self.hottest_c() - self.ambient_c().least()).max(0.0);
        let losses_mw = 2e-6 * self.sketch.pipes.iter().map(loss).sum::<f64>() * warmth_k;
        let loads_mw: f64 = self.duties.iter().map(|duty| duty.load_mw.most()).sum();
        let size_mw = rounded(1.1 * (loads_mw + losses_mw), 2);
        let boiler = |(plant, number): (&sketch::Plant, usize)| {
            let plant = serde_json::Value::from(plant.id.as_str());
            format!(
                "\n# [[boiler]]\n# id = \"boiler{number}\"\n# plant = {plant}\n# h_max_mw = {size_mw:?}\n\
                 # cost = {{ h = 40.0 }}\n"
            )
        };
        self.sketch.plants.iter().zip(1..).map(boiler).collect()
    }

    fn note_gaps(&self, notes: &mut Notes) {
        let Sketch { plants, pipes, consumers, .. } = self.sketch;
        let what = "Units that make heat, with their costs (a boiler to edit is at the end of the file), at";
        notes.ask(listing(what, plants.iter().map(|plant| &plant.id)));
        let what = format!("The supply temperature, `supply_c`, now {DEFAULT_SUPPLY_C} °C, at");
        notes.ask(listing(
            &what,
            plants.iter().filter(|plant| plant.supply_c.is_none()).map(|plant| &plant.id),
        ));
        let what = format!("The heat loss, `loss_w_per_m_k`, now {DEFAULT_LOSS_W_PER_M_K}, of");
        notes.ask(listing(
            &what,
            pipes.iter().filter(|pipe| pipe.loss_w_per_m_k.is_none()).map(|pipe| &pipe.id),
        ));
        let those = |has_load: bool, has_flow: bool, lacks_temperatures: bool| {
            let chosen = consumers.iter().filter(move |consumer| {
                (consumer.load_mw.is_some(), consumer.flow_kg_s.is_some()) == (has_load, has_flow)
                    && !(lacks_temperatures && (consumer.drop_k.is_some() || consumer.return_c.is_some()))
            });
            chosen.map(|consumer| &consumer.id)
        };
        notes.ask(listing("The demand, `load_mw`, now 0, of", those(false, false, false)));
        let what = format!(
            "The demand, `load_mw`, now that of cooling the source's flow, down to the ground's temperature or by \
             {DEFAULT_DROP_K} K, of"
        );
        notes.ask(listing(&what, those(false, true, true)));
        let what =
            format!("The lowest return temperature, `return_min_c`, now {DEFAULT_DROP_K} K below supply, of");
        notes.ask(listing(&what, those(true, false, true)));
        let freezing = consumers.iter().zip(self.duties).filter(|(_, duty)| duty.coldest_return_c < 0.0);
        let what =
            "A lower `load_mw` or a higher `flow_max_kg_s`, as the source's flow would be cooled to ice, for";
        notes.ask(listing(what, freezing.map(|(consumer, _)| &consumer.id)));
        if self.sketch.ambient_c.is_none() {
            notes.ask(format!("The ground temperature, `ambient_c`, now {DEFAULT_AMBIENT_C} °C."));
        }
    }

    fn note_directions(&self, notes: &mut Notes) {
        let pipes = || self.sketch.pipes.iter().enumerate();
        let turned = pipes().filter(|(index, _)| self.is_turned(*index)).map(|(_, pipe)| &pipe.id);
        notes.assume(listing("Pipes entered against the flow are turned round", turned));
        let two_way = pipes().filter(|(index, _)| self.tree.is_two_way[*index]).map(|(_, pipe)| &pipe.id);
        notes.assume(listing("Pipes in loops or between plants may run either way (`reversible`)", two_way));
    }

    fn note_limits(&self, notes: &mut Notes) {
        notes.assume(format!(
            "A consumer takes at most {HEADROOM} times its peak flow in the source. A pipe carries at most as many \
             times its own, or water at {TOP_SPEED_M_S} m/s if that is more; one without a diameter never limits."
        ));
        notes.assume(format!(
            "A consumer returns its water no colder than it does in the source (`return_min_c`), and nothing is \
             hotter than {} °C. Widen these limits to give the plan more freedom.",
            self.hottest_c()
        ));
        let specific_heat = 1e6 * self.sketch.specific_heat_mj_per_kg_k();
        notes.assume(format!("The specific heat is {specific_heat:.0} J/(kg·K) at every temperature."));
        notes.leave_out(
            "Pressures, heights, local pressure losses, and the source's density and viscosity. Add \
             `[heat.hydraulics]` to plan with pipe friction.",
        );
    }
}
