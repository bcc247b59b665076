"""What the statement needs of a solver."""

import math
import sys
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

Expression = Any

# Keeps exp(−k/m) defined in a still pipe.
TRICKLE_KG_S = 1e-9
# By how much one solver's values may miss a limit when they are given to another.
ROUNDING = 1e-6


@dataclass
class Result:
    seconds: float
    cost: float | None
    bound: float | None = None
    values: list[float] = field(default_factory=list)
    """Of the variables, in the order in which they were made."""


class Backend(ABC):
    is_linear = False

    @abstractmethod
    def variable(self, low: float, high: float, guess: float | None = None) -> Expression: ...

    @abstractmethod
    def require(self, expression: Expression, low: float, high: float) -> None: ...

    @abstractmethod
    def pay(self, cost: Expression) -> None: ...

    def binary(self, low: float, high: float) -> Expression:
        raise NotImplementedError(f"{type(self).__name__} has no integer variables")

    def surviving_flow(self, flow: Expression, decay_kg_s: float) -> Expression:
        """m·exp(−k/m), the flow that would deliver a pipe's heat without cooling."""
        raise NotImplementedError(f"{type(self).__name__} has no exponential")


class Point(Backend):
    """Evaluates the statement at a solver's values, or else at the guesses: each variable is a number."""

    def __init__(self, values: list[float] | None = None) -> None:
        self.values = iter(values or [])

    def variable(self, low: float, high: float, guess: float | None = None) -> Expression:
        return next(self.values, first_guess(low, high, guess))

    def require(self, expression: Expression, low: float, high: float) -> None:
        pass

    def pay(self, cost: Expression) -> None:
        pass

    def binary(self, low: float, high: float) -> Expression:
        return self.variable(low, high, high)

    def surviving_flow(self, flow: Expression, decay_kg_s: float) -> Expression:
        return flow * math.exp(-decay_kg_s / (flow + TRICKLE_KG_S))


def first_guess(low: float, high: float, guess: float | None) -> float:
    if guess is None:
        guess = (low + high) / 2 if math.isfinite(high - low) else 0.0
    return float(min(max(guess, low), high))


def is_number(expression: Expression) -> bool:
    return isinstance(expression, int | float)


def says_nothing(expression: Expression, low: float, high: float) -> bool:
    if is_number(expression):
        if not low - ROUNDING <= expression <= high + ROUNDING:
            sys.exit("the case is infeasible: a condition with no variable in it does not hold")
        return True
    return math.isinf(low) and math.isinf(high)
