use crate::job::Job;
use heatwatt_model::{Bounds, Model};
use heatwatt_solver::{Solution, Start, solve_locally};
pub fn smooth(job: &Job<'_>, model: &Model<'_>, modes: &Bounds, tight: &Bounds) -> Option<Solution> {
    let mut program = model.program_on(tight);
    for var in model.program().vars().filter(|&var| !tight.is_closed(var) && tight[var] != modes[var]) {
        program.set_bounds(var, modes[var]);
        program.imply(var, tight[var]);
    }
    let guess: Vec<f64> = program
        .vars()
        .map(|v| {
            let r = tight[v];
            if r.width().is_finite() { r.middle() } else { r.clamp(0.0) }
        })
        .collect();
    let s = solve_locally(&program, model.definitions(), Start::Guess(&guess), &|| job.must_stop());
    if std::env::var("BDEBUG").is_ok() {
        eprintln!(
            "nlp {:?} {} minflow {:?}",
            s.status,
            s.iterations,
            model.flows().map(|f| s.values.get(f.index()).copied().unwrap_or(0.0)).fold(1e9, f64::min)
        );
    }
    s.is_solved().then_some(s)
}
