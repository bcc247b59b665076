//! The temperature at one place over one period, as steps.

/// Steps are joined while that moves less heat in time than this many kelvin for a whole period.
/// It is what one joining can add to the error of a later period mean, at the same flow.
pub(super) const SMEAR_K: f64 = 2e-3;
/// Steps that together last less than this share of a period are always joined, which bounds their number.
const SHORTEST: f64 = 1.0 / 512.0;

#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    /// When it ends, as a share of the period.
    pub end: f64,
    pub celsius: f64,
}

/// Steps in order of time. Once it is whole, the last ends at 1.
#[derive(Debug, Clone, Default)]
pub(super) struct Signal {
    pub steps: Vec<Step>,
    /// When the last step began, and how much heat the joinings that made it have moved.
    last: (f64, f64),
}

impl Signal {
    pub fn clear(&mut self) {
        self.steps.clear();
        self.last = (0.0, 0.0);
    }

    pub fn hold(&mut self, celsius: f64) {
        self.clear();
        self.steps.push(Step { end: 1.0, celsius });
    }

    /// Adds a step, or joins it to the last. Either way the mean is exact.
    #[inline]
    pub fn push(&mut self, end: f64, celsius: f64) {
        if let Some(last) = self.steps.last_mut() {
            let ((began, smear_k), width) = (self.last, end - last.end);
            if width <= 0.0 {
                return;
            }
            let change_k = (celsius - last.celsius) * width / (end - began);
            let smear_k = smear_k + change_k.abs() * (last.end - began);
            if smear_k > SMEAR_K && end - began > SHORTEST {
                self.last = (last.end, 0.0);
            } else {
                *last = Step { end, celsius: last.celsius + change_k };
                self.last.1 = smear_k;
                return;
            }
        } else if end <= 0.0 {
            return;
        }
        self.steps.push(Step { end, celsius });
    }

    /// Becomes two streams mixed, of which the second makes up `share`.
    pub fn mix(&mut self, first: &Self, second: &Self, share: f64) {
        self.clear();
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (first.steps.get(i), second.steps.get(j)) {
            self.push(a.end.min(b.end), a.celsius + share * (b.celsius - a.celsius));
            let (a_is_later, b_is_later) = (a.end > b.end, b.end > a.end);
            (i, j) = (i + usize::from(!a_is_later), j + usize::from(!b_is_later));
        }
    }

    pub fn raise(&mut self, kelvin: f64) {
        self.steps.iter_mut().for_each(|step| step.celsius += kelvin);
    }

    pub fn mean_c(&self) -> f64 {
        let add = |(sum, began), step: &Step| (sum + (step.end - began) * step.celsius, step.end);
        self.steps.iter().fold((0.0, 0.0), add).0
    }

    /// At the period's start, and at its end.
    pub fn ends_c(&self) -> [f64; 2] {
        [self.steps.first(), self.steps.last()].map(|step| step.map_or(f64::NAN, |step| step.celsius))
    }
}
