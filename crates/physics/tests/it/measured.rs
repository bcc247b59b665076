//! Plug flow against measured pipes, whose data may not be shipped. They are read from `../shared/pipes`.

use std::f64::consts::PI;
use std::fmt::Write;
use std::path::Path;

use heatwatt_physics::transport::{Course, Origin, transport};

use crate::common::network;

/// The rows of a table below its header; none if the folder is absent.
fn table(name: &str) -> Option<Vec<Vec<String>>> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/pipes");
    if !folder.is_dir() {
        eprintln!("skipped: there is no {}", folder.display());
        return None;
    }
    let text = std::fs::read_to_string(folder.join(name)).unwrap();
    Some(text.lines().skip(1).map(|line| line.split(',').map(str::to_owned).collect()).collect())
}

fn column(rows: &[Vec<String>], index: usize) -> Vec<f64> {
    rows.iter().map(|row| row[index].parse().unwrap()).collect()
}

/// Linear between the points.
fn between(times_s: &[f64], values: &[f64], second: f64) -> f64 {
    let i = times_s.partition_point(|&time| time <= second).clamp(1, times_s.len() - 1);
    let along = ((second - times_s[i - 1]) / (times_s[i] - times_s[i - 1])).clamp(0.0, 1.0);
    values[i - 1] + along * (values[i] - values[i - 1])
}

/// Short periods that span the times of a table.
struct Clock {
    times_s: Vec<f64>,
    middles_s: Vec<f64>,
    step_s: f64,
}

impl Clock {
    fn new(rows: &[Vec<String>], step_s: f64) -> Self {
        let times_s = column(rows, 0);
        let periods = (times_s[times_s.len() - 1] / step_s).ceil() as usize;
        Self { middles_s: (0..periods).map(|k| (k as f64 + 0.5) * step_s).collect(), times_s, step_s }
    }

    fn sample(&self, values: &[f64]) -> Vec<f64> {
        self.middles_s.iter().map(|&second| between(&self.times_s, values, second)).collect()
    }

    fn rmse_k(&self, found_c: &[f64], measured_c: &[f64], from_s: f64) -> f64 {
        let counted = || self.times_s.iter().zip(measured_c).filter(|(second, _)| **second >= from_s);
        let squares =
            counted().map(|(&second, celsius)| (between(&self.middles_s, found_c, second) - celsius).powi(2));
        (squares.sum::<f64>() / counted().count() as f64).sqrt()
    }

    /// The supply temperatures of a tree whose plant is at node 0. Pipe i leads to node i + 1.
    fn follow(&self, pipes: &[Pipe], [inlet_c, ambient_c]: [Vec<f64>; 2]) -> Vec<Vec<f64>> {
        let periods = self.middles_s.len();
        let mut text = format!(
            "format = 1\nname = 'measured'\nhorizon = {{ periods = {periods}, step_hours = {} }}\n\
             boiler = [{{ id = 'b', plant = 's', h_max_mw = 9.0 }}]\n[heat]\nambient_c = {ambient_c:?}\n\
             supply_min_c = 0.0\nsupply_max_c = 120.0\nreturn_min_c = 0.0\nreturn_max_c = 120.0\n\
             plant = [{{ id = 's', node = '0', flow_max_kg_s = 99.0 }}]\n[[heat.node]]\nid = '0'\n",
            self.step_s / 3600.0
        );
        for (to, Pipe { from, length_m, diameters_m: [inner, outer], m_k_per_w, steel_j_per_m3_k, .. }) in
            (1..).zip(pipes)
        {
            let (loss, wall) =
                (1.0 / m_k_per_w, steel_j_per_m3_k * PI / 4.0 * (outer * outer - inner * inner));
            let ends = format!("id = '{to}'\nfrom = '{from}'\nto = '{to}'\nflow_max_kg_s = 99.0");
            let sizes = format!(
                "length_m = {length_m}\ndiameter_m = {inner}\nloss_w_per_m_k = {loss}\nwall_j_per_m_k = {wall}"
            );
            writeln!(text, "[[heat.node]]\nid = '{to}'\n[[heat.pipe]]\n{ends}\n{sizes}").unwrap();
            writeln!(
                text,
                "[[heat.consumer]]\nid = '{to}'\nnode = '{to}'\nload_mw = 0.0\nflow_max_kg_s = 99.0"
            )
            .unwrap();
        }
        // The supply side needs no flow but its pipes' and the plant's.
        let mut flows_kg_s: Vec<_> = pipes.iter().map(|pipe| self.sample(&pipe.flows_kg_s)).collect();
        flows_kg_s.resize(2 * pipes.len(), vec![0.0; periods]);
        flows_kg_s.push(flows_kg_s[0].clone());
        let loads_mw = vec![vec![0.0; periods]; pipes.len()];
        let course = Course {
            periods: 0..periods,
            flows_kg_s,
            supply_c: vec![inlet_c],
            return_c: Vec::new(),
            loads_mw,
        };
        transport(&network(&text), &course, Origin::Steady, None).temperatures_c
    }
}

struct Pipe {
    from: usize,
    length_m: f64,
    diameters_m: [f64; 2],
    m_k_per_w: f64,
    steel_j_per_m3_k: f64,
    /// At the table's times.
    flows_kg_s: Vec<f64>,
}

#[test]
#[ignore = "needs the measurements in ../shared/pipes"]
fn a_week_in_pongau() {
    let (Some(rows), Some(layout)) = (table("pongau/pongau.csv"), table("pongau/pipes.csv")) else { return };
    let (clock, celsius) =
        (Clock::new(&rows, 60.0), |index| Vec::from_iter(column(&rows, index).iter().map(|k| k - 273.15)));
    // The columns of the meters whose water passes each pipe.
    let meters: [&[usize]; 6] = [&[5], &[6, 7, 8], &[8], &[6, 7], &[6], &[7]];
    let node = |name: &str| layout.iter().position(|row| row[2] == name).map_or(0, |i| i + 1);
    let pipe = |(row, meters): (&Vec<String>, &[usize])| {
        let [length_m, inner, wall, m_k_per_w] = [3, 4, 5, 6].map(|i| row[i].parse::<f64>().unwrap());
        let flows_kg_s =
            rows.iter().map(|row| meters.iter().map(|&i| row[i].parse::<f64>().unwrap()).sum()).collect();
        let diameters_m = [inner, inner + 2.0 * wall];
        Pipe {
            from: node(&row[1]),
            length_m,
            diameters_m,
            m_k_per_w,
            steel_j_per_m3_k: 8000.0 * 500.0,
            flows_kg_s,
        }
    };
    let pipes: Vec<_> = layout.iter().zip(meters).map(pipe).collect();
    let found = clock.follow(&pipes, [1, 9].map(|index| clock.sample(&celsius(index))));
    for (point, most_k) in [(2, 1.8), (3, 1.6)] {
        let rmse_k = clock.rmse_k(&found[node(&format!("point{point}"))], &celsius(point), 10_000.0);
        println!("Pongau, point {point}: {rmse_k:.3} K");
        assert!(rmse_k <= most_k);
    }
}

#[test]
#[ignore = "needs the measurements in ../shared/pipes"]
fn steps_of_temperature_in_liege() {
    for test in table("liege/plug_flow_errors.csv").unwrap_or_default() {
        let rows = table(&format!("liege/ulg_{}.csv", test[0])).unwrap();
        let (clock, flows_kg_s) = (Clock::new(&rows, 0.5), column(&rows, 1));
        let diameters_m = [0.05248, 0.0603];
        let pipe = Pipe {
            from: 0,
            length_m: 39.0,
            diameters_m,
            m_k_per_w: 2.164,
            steel_j_per_m3_k: 8000.0 * 500.0,
            flows_kg_s,
        };
        let found =
            clock.follow(&[pipe], [clock.sample(&column(&rows, 5)), vec![18.0; clock.middles_s.len()]]);
        let (rmse_k, reference_k) =
            (clock.rmse_k(&found[1], &column(&rows, 3), 0.0), test[8].parse::<f64>().unwrap());
        println!("Liège, {}: {rmse_k:.3} K, against {reference_k} K", test[0]);
        assert!(rmse_k <= 1.1 * reference_k);
    }
}
