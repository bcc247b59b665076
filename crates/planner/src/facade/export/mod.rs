//! A method's model as an LP file.

mod lp;
mod partition;

use std::ops::Range;

use heatwatt_model::{Law, Model, Span};
use heatwatt_network::{Losses, Network, Regulation};
use heatwatt_relax::Relaxation;
use heatwatt_solver::{Curve, Interval};

use crate::data::BlockFailure;
use crate::data::Job;
use crate::data::periods_in_words;
use crate::horizon::explain;
use crate::{Method, Options, SolveError};
use lp::File;

/// The model that `options.method` solves over `periods`, from 0, as the text of an LP file.
///
/// A relaxation gives its convex program; `piecewise` its mixed-integer one; and the exact methods the
/// bilinear model (11). The format has no exponential, so that one has Taylor losses unless flows are
/// fixed. Periods cut out of a tied horizon begin and end with the stores' initial levels. Whether a unit is on
/// is a binary variable in every file, though a relaxation itself solves with it free between 0 and 1.
///
/// # Errors
/// The periods are not in the case, or the model has a relation that the format cannot hold.
pub fn export_lp(network: &Network, options: &Options, periods: Range<usize>) -> Result<String, SolveError> {
    if periods.is_empty() || periods.end > network.periods() {
        return Err(SolveError::Options(format!("choose periods from 1 to {}", network.periods())));
    }
    let mut options = options.clone();
    let is_exact_method = options.relaxation.is_none()
        && matches!(options.method, Method::Local | Method::Certified | Method::Global);
    if is_exact_method && options.regulation != Regulation::Quality {
        options.losses.get_or_insert(Losses::Taylor);
    }
    let (job, span) = (Job::new(network, &options, &())?, Span::new(periods));
    let model = job.blueprint.model(&span);
    let mut file = match &job.relaxation {
        Some(relaxation) => relaxed(&model, relaxation.as_ref(), &options)
            .ok_or_else(|| explain::failure(&job, &[(span.clone(), BlockFailure::Infeasible)]))?,
        None => bilinear(&model)?,
    };
    model.switches().iter().for_each(|switch| file.make_binary(switch.on));
    let what = job.relaxation.as_ref().map_or("the bilinear model", |relaxation| relaxation.name());
    let heading = [
        format!("heatwatt: {}, {}", network.case().name, periods_in_words(network, &[span.periods])),
        format!("{what}, {} regulation, {} losses", options.regulation, job.blueprint.losses()),
        "Temperatures are in kelvin above ambient, flows in kg/s, heat and power in MW.".into(),
    ];
    Ok(file.write(&heading))
}

fn relaxed<'a>(model: &'a Model<'a>, relaxation: &dyn Relaxation, options: &Options) -> Option<File<'a>> {
    let mut file = File::new(model, relaxation.relax(model, &relaxation.bounds(model)?));
    if options.method == Method::Piecewise && options.relaxation.is_none() {
        model
            .junctions()
            .iter()
            .for_each(|junction| partition::add(&mut file, model, junction, options.partitions));
    }
    Some(file)
}

fn bilinear<'a>(model: &'a Model<'a>) -> Result<File<'a>, SolveError> {
    let (bounds, mut file) = (model.bounds(), File::new(model, model.program_on(&model.bounds())));
    for relation in model.definitions() {
        let (argument, value) = (bounds[relation.argument], relation.value);
        match (relation.curve, relation.factor) {
            (law, Some(factor)) if argument.is_point() => {
                file.row(value, value - law.at(argument.lo)[0] * factor, Interval::ZERO)
            }
            (law, None) if argument.is_point() => {
                file.row(value, 1.0 * value, Interval::point(law.at(argument.lo)[0]))
            }
            (Law::Line(slope), None) => file.row(value, value - slope * relation.argument, Interval::ZERO),
            (Law::Line(slope), Some(factor)) => file.product(value, slope, relation.argument, factor),
            (Law::Lift { source_k, ambient_k, .. }, Some(heat)) => {
                // value · (ambient + τ) = heat · τ · source / ambient.
                let [left, right] = [value, heat].map(|factor| {
                    let product = file.var(factor, "times_temperature", Interval::ALL);
                    file.product(product, 1.0, relation.argument, factor);
                    product
                });
                file.row(value, ambient_k * value + left - (source_k / ambient_k) * right, Interval::ZERO);
            }
            _ => {
                let problem = "an LP file cannot hold exact heat losses, reversible pipes or friction: choose Taylor losses on a case without the other two, or export a relaxation";
                return Err(SolveError::Options(problem.into()));
            }
        }
    }
    for choice in model.disjunctions() {
        // The last side is the one that is left when no other is on.
        let Some((last, others)) = choice.sides.split_last() else { continue };
        let switches: Vec<_> = others.iter().map(|side| file.binary(side.main, "on")).collect();
        for (side, &on) in others.iter().zip(&switches) {
            side.vars().for_each(|var| file.row(var, var - bounds[var].hi * on, Interval::at_most(0.0)));
        }
        for var in last.vars() {
            let sum = switches.iter().fold(1.0 * var, |sum, &on| sum + bounds[var].hi * on);
            file.row(var, sum, Interval::at_most(bounds[var].hi));
        }
    }
    Ok(file)
}
