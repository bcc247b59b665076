"""A program in casadi's expressions, from which IPOPT gets its derivatives and HiGHS its matrix."""

import casadi

from .backend import Backend, Expression, first_guess, says_nothing


class Symbolic(Backend):
    def __init__(self) -> None:
        self.columns: list[tuple[Expression, float, float, float]] = []
        self.rows: list[tuple[Expression, float, float]] = []
        self.cost: Expression = casadi.SX(0)

    def variable(self, low: float, high: float, guess: float | None = None) -> Expression:
        self.columns.append((casadi.SX.sym("x"), low, high, first_guess(low, high, guess)))
        return self.columns[-1][0]

    def require(self, expression: Expression, low: float, high: float) -> None:
        if isinstance(expression, casadi.SX) and expression.is_constant():
            expression = float(expression)
        if not says_nothing(expression, low, high):
            self.rows.append((expression, low, high))

    def pay(self, cost: Expression) -> None:
        self.cost += cost

    def evaluate(self, expressions: list[Expression], values: list[float]) -> list[float]:
        symbols = casadi.vertcat(*(column[0] for column in self.columns))
        function = casadi.Function("at_values", [symbols], [casadi.SX(casadi.vertcat(*expressions))])
        return list(function(values).elements())
