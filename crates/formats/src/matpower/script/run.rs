//! Running statements.

use std::ops::ControlFlow;
use std::rc::Rc;

use super::syntax::{Action, Expression, Reference, Statement};
use super::workspace::Evaluated;
use super::{Matrix, Value, Workspace, builtins};

impl Workspace {
    /// Runs statements; breaks at a `return`.
    pub(super) fn run(&mut self, body: &[Statement]) -> Evaluated<ControlFlow<()>> {
        for statement in body {
            self.line = statement.line;
            let flow = self.act(&statement.action)?;
            self.spend(1, 16)?;
            if flow.is_break() {
                return Ok(flow);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn act(&mut self, action: &Action) -> Evaluated<ControlFlow<()>> {
        match action {
            Action::Return => return Ok(ControlFlow::Break(())),
            Action::If(branches) => return self.branch(branches),
            Action::For(variable, values, body) => return self.repeat(variable, values, body),
            Action::Assign(target, source) => {
                let value = self.assigned(target, source).unwrap_or_else(Value::Unknown);
                self.set(&target.path, value);
            }
            Action::AssignSeveral(names, source) => self.assign_several(names, source),
            Action::Call(Expression::Reference(call)) if call.path == "define_constants" => {
                builtins::constants(&call.path).for_each(|(name, value)| self.set_number(name, value));
            }
            Action::Call(Expression::Reference(shown)) if self.fields(&shown.path).next().is_some() => {}
            // An unknown name may be a script, which could change anything.
            Action::Call(expression) => drop(self.matrix(expression, None)?),
        }
        Ok(ControlFlow::Continue(()))
    }

    fn branch(&mut self, branches: &[(Expression, Vec<Statement>)]) -> Evaluated<ControlFlow<()>> {
        for (condition, body) in branches {
            let condition = self.matrix(condition, None)?;
            self.spend(1, condition.count())?;
            if condition.count() > 0 && condition.elements().all(|value| value != 0.0) {
                return self.run(body);
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn repeat(
        &mut self,
        variable: &str,
        values: &Expression,
        body: &[Statement],
    ) -> Evaluated<ControlFlow<()>> {
        let values = self.matrix(values, None)?;
        let (rows, columns) = values.shape();
        for j in 0..columns {
            self.spend(1, rows + 16)?;
            let column = Matrix::new((rows, 1), self.line, |i, _| values.at(i, j));
            self.set(variable, Value::Matrix(Rc::new(column)));
            if self.run(body)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn set(&mut self, path: &str, value: Value) {
        self.work_left.set(self.work_left.get().saturating_sub(path.len()));
        for field in self.fields(path).cloned().collect::<Vec<_>>() {
            self.variables.remove(&field);
        }
        self.variables.insert(path.to_owned(), value);
    }

    fn set_number(&mut self, path: &str, number: f64) {
        self.set(path, Value::Matrix(Rc::new(self.scalar(number))));
    }

    fn assign_several(&mut self, names: &[String], source: &Expression) {
        let function = if let Expression::Reference(call) = source { call.path.as_str() } else { "" };
        let mut outputs = builtins::constants(function);
        for name in names {
            match outputs.next() {
                Some((_, number)) => self.set_number(name, number),
                None => self.set(name, Value::Unknown(self.unsupported(format!("`[…] = {function:.40}`")))),
            }
        }
    }

    /// The whole of the target's variable after the assignment.
    fn assigned(&mut self, target: &Reference, source: &Expression) -> Evaluated<Value> {
        let matrix = match (target.arguments.as_deref(), source) {
            _ if target.is_nested => return Err(self.unsupported("an assignment of this form")),
            (None, Expression::Text(text)) => {
                return self.spend(1, text.len()).map(|()| Value::Text((*text).to_owned()));
            }
            (None, _) => self.matrix(source, None)?,
            (Some(indices), Expression::Matrix(rows)) if rows.is_empty() => {
                self.without(&target.path, indices)?
            }
            (Some(indices), _) => self.edited(&target.path, indices, &*self.matrix(source, None)?)?,
        };
        Ok(Value::Matrix(matrix))
    }

    /// The matrix that an indexed assignment starts from.
    fn current(&self, path: &str) -> Evaluated<Rc<Matrix>> {
        match self.get(path) {
            Some(Value::Matrix(matrix)) => Ok(matrix.clone()),
            Some(Value::Unknown(problem)) => Err(problem.clone()),
            None if self.fields(path).next().is_none() => Ok(Rc::default()),
            _ => Err(self.unsupported("an assignment of this form")),
        }
    }

    /// `path(rows, :) = []` or `path(:, columns) = []`.
    fn without(&self, path: &str, indices: &[Expression]) -> Evaluated<Rc<Matrix>> {
        let matrix = self.current(path)?;
        let (rows, columns) = matrix.shape();
        self.spend(rows, columns)?;
        let all = |length| (0..length).collect::<Vec<_>>();
        let kept = |index, length| {
            let mut keep = vec![true; length];
            self.existing(index, length)?.into_iter().for_each(|i| keep[i] = false);
            Ok((0..length).filter(|&i| keep[i]).collect::<Vec<_>>())
        };
        Ok(Rc::new(match indices {
            [index, Expression::All] => matrix.select(&kept(index, rows)?, &all(columns)),
            [Expression::All, index] => matrix.select(&all(rows), &kept(index, columns)?),
            _ => return Err(self.unsupported("deleting anything but whole rows or columns")),
        }))
    }

    /// `path(rows, columns) = source`, or `path(positions) = source` for a vector.
    fn edited(&mut self, path: &str, indices: &[Expression], source: &Matrix) -> Evaluated<Rc<Matrix>> {
        let mut matrix = self.current(path)?;
        let (height, width) = matrix.shape();
        // In an empty matrix, `:` takes its length from the source.
        let side = |index: &Expression, length, of_source| {
            let is_open = (height, width) == (0, 0) && matches!(index, Expression::All);
            self.positions(index, if is_open { of_source } else { length })
        };
        let (rows, columns) = match indices {
            [rows, columns] => {
                (side(rows, height, source.shape().0)?, side(columns, width, source.shape().1)?)
            }
            [index] if height <= 1 => (vec![0], self.positions(index, width)?),
            [index] if width == 1 => (self.positions(index, height)?, vec![0]),
            _ => return Err(self.unsupported("an assignment without one row and one column index")),
        };
        let part = (rows.len(), columns.len());
        let is_turned = (part.0 == 1 || part.1 == 1) && source.shape() == (part.1, part.0);
        if source.count() != 1 && source.shape() != part && !is_turned {
            return Err(self.misfit(part, source.shape()));
        }
        let reach = |positions: &[usize], length| positions.iter().map(|i| i + 1).fold(length, usize::max);
        let shape = (reach(&rows, height), reach(&columns, width));
        self.spend(part.0, part.1)?;
        // Once out of its variable, the matrix is edited in place unless another variable shares it.
        self.variables.remove(path);
        if shape != (height, width) || Rc::strong_count(&matrix) > 1 {
            self.spend(shape.0, shape.1)?;
        }
        let edited = Rc::make_mut(&mut matrix);
        edited.grow(shape, self.line);
        edited.is_logical = source.is_logical && (edited.is_logical || height == 0);
        for (i, &row) in rows.iter().enumerate() {
            for (j, &column) in columns.iter().enumerate() {
                edited.set(row, column, if is_turned { source.at(j, i) } else { source.spread_at(i, j) });
            }
        }
        Ok(matrix)
    }
}
