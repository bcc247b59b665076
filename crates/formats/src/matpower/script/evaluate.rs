//! The values of expressions.

use std::rc::Rc;

use super::syntax::{Expression, Reference};
use super::workspace::Evaluated;
use super::{Matrix, Problem, Value, Workspace};

impl Workspace {
    /// The value of `expression`, in which `end` stands for `end`.
    pub(super) fn matrix(&self, expression: &Expression, end: Option<usize>) -> Evaluated<Rc<Matrix>> {
        self.spend(1, 1)?;
        let matrix = match expression {
            Expression::Reference(reference) => return self.reference(reference, end),
            Expression::Number(number) => self.scalar(*number),
            Expression::End => {
                self.scalar(end.ok_or_else(|| self.mistake("`end` is not in an index"))? as f64)
            }
            Expression::Matrix(rows) => self.concatenate(rows, end)?,
            Expression::Unary(operator, inner) => self.unary(operator, &*self.matrix(inner, end)?)?,
            Expression::Chain(first, rest) => return self.chain(first, rest, end),
            Expression::Text(_) => return Err(self.unsupported("text in place of numbers")),
            Expression::Cells => return Err(self.unsupported("a cell array")),
            Expression::All => return Err(self.mistake("`:` is not in an index")),
        };
        Ok(Rc::new(matrix))
    }

    pub(super) fn scalar(&self, value: f64) -> Matrix {
        Matrix::from_row(vec![value], self.line)
    }

    fn reference(&self, reference: &Reference, end: Option<usize>) -> Evaluated<Rc<Matrix>> {
        let Reference { path, arguments, is_nested } = reference;
        let arguments = arguments.as_deref().unwrap_or_default();
        match self.get(path) {
            Some(Value::Unknown(problem)) => Err(problem.clone()),
            Some(Value::Matrix(matrix)) if !is_nested && arguments.is_empty() => Ok(matrix.clone()),
            Some(Value::Matrix(matrix)) if !is_nested => self.index(matrix, arguments).map(Rc::new),
            None if !is_nested => self.call(path, arguments, end).map(Rc::new),
            _ => Err(self.unsupported(format!("this use of `{path:.40}`"))),
        }
    }

    fn index(&self, matrix: &Matrix, arguments: &[Expression]) -> Evaluated<Matrix> {
        match arguments {
            [rows, columns] => {
                let rows = self.existing(rows, matrix.shape().0)?;
                let columns = self.existing(columns, matrix.shape().1)?;
                self.spend(rows.len(), columns.len())?;
                Ok(matrix.select(&rows, &columns))
            }
            [index] if matrix.shape().0 == 1 && !matches!(index, Expression::All) => {
                Ok(matrix.select(&[0], &self.existing(index, matrix.count())?))
            }
            [index] => {
                let positions = self.existing(index, matrix.count())?;
                if matrix.shape().1 != 1 && positions.len() > 1 && !matches!(index, Expression::All) {
                    return Err(self.unsupported("a list of positions in a whole matrix"));
                }
                let column = Matrix::new((positions.len(), 1), self.line, |i, _| matrix.nth(positions[i]));
                Ok(column.logical(matrix.is_logical))
            }
            _ => Err(self.unsupported("a third index")),
        }
    }

    /// The positions, from 0, that `index` names along a side of this `length`.
    pub(super) fn positions(&self, index: &Expression, length: usize) -> Evaluated<Vec<usize>> {
        if matches!(index, Expression::All) {
            self.spend(length, 1)?;
            return Ok((0..length).collect());
        }
        let index = self.matrix(index, Some(length))?;
        self.spend(index.count(), 1)?;
        if index.is_logical {
            return Ok((0..index.count()).filter(|&i| index.nth(i) != 0.0).collect());
        }
        let position = |value: f64| match value >= 1.0 && value.fract() == 0.0 {
            true => Ok(value as usize - 1),
            false => Err(self.mistake(format!("the index {value} is not a whole number from 1"))),
        };
        index.elements().map(position).collect()
    }

    /// The same, where all must exist.
    pub(super) fn existing(&self, index: &Expression, length: usize) -> Evaluated<Vec<usize>> {
        let positions = self.positions(index, length)?;
        match positions.iter().find(|&&position| position >= length) {
            Some(position) => {
                Err(self.mistake(format!("index {} is beyond the last, {length}", position + 1)))
            }
            None => Ok(positions),
        }
    }

    fn concatenate(&self, rows: &[(usize, Vec<Expression>)], end: Option<usize>) -> Evaluated<Matrix> {
        let mut whole = Matrix::default();
        for (line, cells) in rows {
            let row = self.row(cells, *line, end)?;
            if !whole.append(&row) {
                let (found, above) = (row.shape().1, whole.shape().1);
                let text = format!("this row has {found} values, but those above it have {above}");
                return Err(Problem::mistake(*line, text));
            }
        }
        Ok(whole)
    }

    fn row(&self, cells: &[Expression], line: usize, end: Option<usize>) -> Evaluated<Matrix> {
        self.spend(1, cells.len())?;
        let number = |cell: &Expression| if let Expression::Number(n) = cell { Some(*n) } else { None };
        if let Some(numbers) = cells.iter().map(number).collect() {
            return Ok(Matrix::from_row(numbers, line));
        }
        let on_this_line =
            |problem: Problem| if problem.line == self.line { Problem { line, ..problem } } else { problem };
        let parts = cells.iter().map(|cell| self.matrix(cell, end).map_err(on_this_line));
        let parts = parts.collect::<Evaluated<Vec<_>>>()?;
        self.spend(1, parts.iter().map(|part| part.count()).sum())?;
        let row = Matrix::beside(&parts.iter().map(Rc::as_ref).collect::<Vec<_>>())
            .ok_or_else(|| Problem::mistake(line, "the parts of this row differ in height"))?;
        Ok(match row.shape() {
            (1, _) => Matrix::from_row(row.elements().collect(), line).logical(row.is_logical),
            _ => row,
        })
    }

    fn unary(&self, operator: &str, matrix: &Matrix) -> Evaluated<Matrix> {
        self.spend(matrix.shape().0, matrix.shape().1)?;
        Ok(match operator {
            "-" => matrix.map(|value| -value),
            "+" => matrix.map(|value| value),
            "'" => matrix.transposed(self.line),
            _ => matrix.map(|value| f64::from(value == 0.0)).logical(true),
        })
    }

    fn chain(
        &self,
        first: &Expression,
        rest: &[(&str, Expression)],
        end: Option<usize>,
    ) -> Evaluated<Rc<Matrix>> {
        let number = |expression| {
            let value = self.matrix(expression, end)?.scalar();
            value.ok_or_else(|| self.unsupported("a range between matrices"))
        };
        match rest {
            [(":", last)] => self.range(number(first)?, 1.0, number(last)?),
            [(":", step), (":", last)] => self.range(number(first)?, number(step)?, number(last)?),
            _ => rest.iter().try_fold(self.matrix(first, end)?, |left, (operator, right)| {
                self.binary(operator, &left, &*self.matrix(right, end)?).map(Rc::new)
            }),
        }
    }

    fn range(&self, first: f64, step: f64, last: f64) -> Evaluated<Rc<Matrix>> {
        // The slack keeps the last element of `0:0.1:0.3`, as MATLAB does.
        let count = if step == 0.0 { 0 } else { ((last - first) / step + 1.0 + 1e-10) as usize };
        self.spend(1, count)?;
        Ok(Rc::new(Matrix::new((1, count), self.line, |_, j| first + step * j as f64)))
    }

    fn binary(&self, operator: &str, left: &Matrix, right: &Matrix) -> Evaluated<Matrix> {
        let (left_alone, right_alone) = (left.count() == 1, right.count() == 1);
        let arithmetic = |function: fn(f64, f64) -> f64| self.pairwise(left, right, function);
        let test = |function: fn(f64, f64) -> bool| {
            Ok(self.pairwise(left, right, |a, b| f64::from(function(a, b)))?.logical(true))
        };
        match operator {
            "+" => arithmetic(|a, b| a + b),
            "-" => arithmetic(|a, b| a - b),
            "*" | ".*" if operator == ".*" || left_alone || right_alone => arithmetic(|a, b| a * b),
            "/" | "./" if operator == "./" || right_alone => arithmetic(|a, b| a / b),
            "^" | ".^" if operator == ".^" || (left_alone && right_alone) => arithmetic(f64::powf),
            "==" => test(|a, b| a == b),
            "~=" | "!=" => test(|a, b| a != b),
            "<" => test(|a, b| a < b),
            "<=" => test(|a, b| a <= b),
            ">" => test(|a, b| a > b),
            ">=" => test(|a, b| a >= b),
            "&" | "&&" => test(|a, b| a != 0.0 && b != 0.0),
            "|" | "||" => test(|a, b| a != 0.0 || b != 0.0),
            _ => Err(self.unsupported(format!("the matrix operation `{operator}`"))),
        }
    }

    /// Applies `function` element by element. A single row or column is repeated to fit.
    pub(super) fn pairwise(
        &self,
        left: &Matrix,
        right: &Matrix,
        function: impl Fn(f64, f64) -> f64,
    ) -> Evaluated<Matrix> {
        let side = |a, b| match (a, b) {
            (1, length) | (length, 1) => Ok(length),
            _ if a == b => Ok(a),
            _ => Err(self.misfit(left.shape(), right.shape())),
        };
        let shape = (side(left.shape().0, right.shape().0)?, side(left.shape().1, right.shape().1)?);
        self.spend(shape.0, shape.1)?;
        Ok(match right.scalar() {
            Some(b) => left.map(|a| function(a, b)),
            None => {
                Matrix::new(shape, self.line, |i, j| function(left.spread_at(i, j), right.spread_at(i, j)))
            }
        })
    }

    pub(super) fn misfit(&self, a: (usize, usize), b: (usize, usize)) -> Problem {
        self.mistake(format!("the sizes {}×{} and {}×{} do not agree", a.0, a.1, b.0, b.1))
    }
}
