"""What can go wrong. Each exception survives pickling, and so the way back from a worker."""

from collections.abc import Iterable
from typing import Any, NamedTuple


class Fault(NamedTuple):
    """One thing wrong with an input: where it is, and how to mend it."""

    problem: str
    remedy: str
    file: str | None
    line: int | None
    table: str
    id: str | None
    key: str | None


class HeatwattError(Exception):
    """The base of every error that heatwatt raises."""


class CaseError(HeatwattError, ValueError):
    """A case, a plan or the settings of a simulation cannot be used. `faults` has every reason."""

    def __init__(self, message: str, faults: Iterable[tuple[Any, ...]] = ()) -> None:
        super().__init__(message)
        self.faults = [Fault(*fault) for fault in faults]


class OptionsError(HeatwattError, ValueError):
    """An option is unknown, out of range, or does not apply to the method."""


class InfeasibleError(HeatwattError):
    """It is proven that no plan exists. Each of `reasons` names periods and the limits that conflict."""

    def __init__(self, message: str, reasons: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.reasons = list(reasons)


class NoPlanError(HeatwattError):
    """No plan was found, though one may exist: a time limit, or numerical trouble."""


class CaseWarning(UserWarning):
    """A case can be used, but is probably not what was meant."""
