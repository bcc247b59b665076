//! The MATLAB functions and MATPOWER constants that a case file may use.

use std::rc::Rc;

use super::syntax::Expression;
use super::workspace::Evaluated;
use super::{Matrix, Workspace};

/// MATPOWER's `idx_` functions: the names of their outputs in order, as runs that count up from a number.
const INDEX_FUNCTIONS: [(&str, &[(u8, &str)]); 4] = [
    (
        "idx_bus",
        &[
            (1, "PQ PV REF NONE"),
            (1, "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN"),
            (14, "LAM_P LAM_Q MU_VMAX MU_VMIN"),
        ],
    ),
    (
        "idx_brch",
        &[
            (1, "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS"),
            (14, "PF QF PT QT MU_SF MU_ST"),
            (12, "ANGMIN ANGMAX"),
            (20, "MU_ANGMIN MU_ANGMAX"),
        ],
    ),
    (
        "idx_gen",
        &[
            (1, "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN"),
            (22, "MU_PMAX MU_PMIN MU_QMAX MU_QMIN"),
            (11, "PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF"),
        ],
    ),
    ("idx_cost", &[(1, "PW_LINEAR POLYNOMIAL"), (1, "MODEL STARTUP SHUTDOWN NCOST COST")]),
];

/// The named outputs of one `idx_` function, or of all for `define_constants`; none for any other.
pub(super) fn constants(function: &str) -> impl Iterator<Item = (&'static str, f64)> {
    let chosen =
        INDEX_FUNCTIONS.iter().filter(move |(name, _)| [*name, "define_constants"].contains(&function));
    let runs = chosen.flat_map(|(_, runs)| *runs);
    runs.flat_map(|&(first, names)| names.split(' ').zip((first..).map(f64::from)))
}

fn elementwise(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "abs" => f64::abs,
        "sqrt" => f64::sqrt,
        "exp" => f64::exp,
        "log" => f64::ln,
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "round" => f64::round,
        "floor" => f64::floor,
        "ceil" => f64::ceil,
        _ => return None,
    })
}

impl Workspace {
    pub(super) fn call(&self, name: &str, arguments: &[Expression], end: Option<usize>) -> Evaluated<Matrix> {
        let unsupported = || self.unsupported(format!("`{name:.40}`"));
        let evaluate = |argument: &Expression| {
            // Text goes only to functions that are not known here, and they are the thing to name.
            if matches!(argument, Expression::Text(_)) {
                return Err(unsupported());
            }
            let matrix = self.matrix(argument, end)?;
            self.spend(matrix.shape().0, if name == "size" { 0 } else { matrix.shape().1 })?;
            Ok(matrix)
        };
        let is_struct = |argument: &Expression| matches!(argument, Expression::Reference(to) if self.fields(&to.path).next().is_some());
        if arguments.iter().any(is_struct) {
            return Err(unsupported());
        }
        let result = match &arguments.iter().map(evaluate).collect::<Evaluated<Vec<Rc<Matrix>>>>()?[..] {
            [] => self.constant(name),
            [only] => self.of_one(name, only),
            [first, second] => self.of_two(name, first, second).transpose()?,
            _ => None,
        };
        result.ok_or_else(unsupported)
    }

    fn truth(&self, value: bool) -> Matrix {
        self.scalar(f64::from(value)).logical(true)
    }

    fn constant(&self, name: &str) -> Option<Matrix> {
        Some(match name {
            "Inf" | "inf" => self.scalar(f64::INFINITY),
            "NaN" | "nan" => self.scalar(f64::NAN),
            "pi" => self.scalar(std::f64::consts::PI),
            "true" | "false" => self.truth(name == "true"),
            "struct" => Matrix::default(),
            _ => return None,
        })
    }

    fn of_one(&self, name: &str, matrix: &Matrix) -> Option<Matrix> {
        let (rows, columns) = matrix.shape();
        let is_vector = rows == 1 || columns == 1;
        Some(match name {
            "isinf" => matrix.map(|value| f64::from(value.is_infinite())).logical(true),
            "isnan" => matrix.map(|value| f64::from(value.is_nan())).logical(true),
            "isempty" => self.truth(matrix.count() == 0),
            "numel" => self.scalar(matrix.count() as f64),
            "length" => self.scalar(rows.max(columns).min(matrix.count()) as f64),
            "size" => Matrix::from_row(vec![rows as f64, columns as f64], self.line),
            "sum" if is_vector => self.scalar(matrix.elements().sum()),
            "max" if is_vector => self.scalar(matrix.elements().reduce(f64::max)?),
            "min" if is_vector => self.scalar(matrix.elements().reduce(f64::min)?),
            "find" => {
                let found = (0..matrix.count()).filter(|&i| matrix.nth(i) != 0.0).map(|i| (i + 1) as f64);
                let found = Matrix::from_row(found.collect(), self.line);
                if rows == 1 { found } else { found.transposed(self.line) }
            }
            _ => matrix.map(elementwise(name)?),
        })
    }

    fn of_two(&self, name: &str, first: &Matrix, second: &Matrix) -> Option<Evaluated<Matrix>> {
        Some(match name {
            "max" => self.pairwise(first, second, f64::max),
            "min" => self.pairwise(first, second, f64::min),
            "size" if second.scalar() == Some(1.0) => Ok(self.scalar(first.shape().0 as f64)),
            "size" if second.scalar() == Some(2.0) => Ok(self.scalar(first.shape().1 as f64)),
            "zeros" | "ones" => {
                let shape = (first.scalar()? as usize, second.scalar()? as usize);
                let fill = f64::from(name == "ones");
                self.spend(shape.0, shape.1).map(|()| Matrix::new(shape, self.line, |_, _| fill))
            }
            _ => return None,
        })
    }
}
