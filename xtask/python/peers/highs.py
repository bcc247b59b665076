"""HiGHS, for a linear program with binary variables."""

import time

import casadi
import highspy

from .backend import Expression, Result
from .symbolic import Symbolic


class Highs(Symbolic):
    is_linear = True

    def __init__(self) -> None:
        super().__init__()
        self.binaries: list[int] = []

    def binary(self, low: float, high: float) -> Expression:
        self.binaries.append(len(self.columns))
        return self.variable(low, high)

    def solve(self, start: list[float], limit_s: float, gap: float) -> Result:
        """Only the binary variables of `start` count."""
        solver = highspy.Highs()
        options = {"output_flag": False, "threads": 1, "time_limit": limit_s, "mip_rel_gap": gap}
        for name, value in options.items():
            solver.setOptionValue(name, value)
        solver.passModel(self.program())
        if start:
            solver.setSolution(len(self.binaries), self.binaries, [round(start[i]) for i in self.binaries])
        began = time.perf_counter()
        solver.run()
        seconds, info = time.perf_counter() - began, solver.getInfo()
        if info.primal_solution_status != highspy.kSolutionStatusFeasible:
            return Result(seconds, None)
        return Result(seconds, info.objective_function_value, values=list(solver.getSolution().col_value))

    def program(self) -> highspy.HighsLp:
        symbols, lowest, highest, _ = zip(*self.columns, strict=True)
        rows, lows, highs = zip(*self.rows, strict=True)
        x, g = casadi.vertcat(*symbols), casadi.vertcat(*rows)
        parts = [casadi.gradient(self.cost, x), self.cost, casadi.jacobian(g, x), g]
        prices, constant, matrix, offsets = casadi.Function("at_zero", [x], parts)(0)
        program = highspy.HighsLp()
        program.num_row_, program.num_col_ = matrix.shape
        program.col_cost_, program.offset_ = prices.elements(), float(constant)
        program.col_lower_, program.col_upper_ = lowest, highest
        program.row_lower_ = (casadi.DM(lows) - offsets).elements()
        program.row_upper_ = (casadi.DM(highs) - offsets).elements()
        program.a_matrix_.start_, program.a_matrix_.index_ = matrix.sparsity().get_ccs()
        program.a_matrix_.value_ = matrix.nonzeros()
        kinds = [highspy.HighsVarType.kContinuous] * len(symbols)
        for column in self.binaries:
            kinds[column] = highspy.HighsVarType.kInteger
        program.integrality_ = kinds
        return program
