"""Cases, from files, examples, dicts and DataFrames."""

import copy
import datetime
import inspect
import json
import os
import traceback
import warnings
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import CaseError, CaseWarning
from ._plain import case_json

if TYPE_CHECKING:
    from ._plan import Plan

PathLike: TypeAlias = str | os.PathLike[str]


def _callers_level() -> int:
    """How far up the stack the user's own code is, for a warning to point at."""
    packages = (
        frame.f_globals.get("__package__") for frame, _ in traceback.walk_stack(inspect.currentframe())
    )
    return next((level for level, package in enumerate(packages) if package != __package__), 1)


class Case:
    """A validated case. It cannot be changed: edit `to_dict()`, and make a new one."""

    def __init__(self, tables: Mapping[str, Any]) -> None:
        """Takes the tables of a case file. Any table may be a DataFrame, and any series an array."""
        try:
            text = case_json(tables)
        except CaseError:
            raise
        except (TypeError, ValueError) as error:
            raise CaseError(str(error)) from error
        self._adopt(_native.Network.from_json(text))

    @classmethod
    def _of(cls, network: _native.Network) -> "Case":
        case = cls.__new__(cls)
        case._adopt(network)
        return case

    def _adopt(self, network: _native.Network) -> None:
        self._network = network
        for warning in network.warnings:
            warnings.warn(warning, CaseWarning, stacklevel=_callers_level())

    @property
    def name(self) -> str:
        return self._network.name

    @property
    def periods(self) -> int:
        return self._network.periods

    def starting_from(self, earlier: "Plan | PathLike") -> "Case":
        """The same case, beginning in the state that an earlier plan has reached by then, as with `--from`.

        The state is no table of the case, so `to_dict` and `to_toml` leave it out.
        """
        plan = _native.Plan.read(earlier) if isinstance(earlier, str | os.PathLike) else earlier._plan
        if not plan.feasible:
            problem = "the earlier plan is not marked feasible, so the network may never reach its state"
            warnings.warn(problem, CaseWarning, stacklevel=_callers_level())
        network = plan.hand_over(self._network)
        for gap in plan.gaps(network):
            warnings.warn(gap, CaseWarning, stacklevel=_callers_level())
        return self._with(network)

    def _with(self, network: _native.Network) -> "Case":
        """A case whose warnings have been given already."""
        case = copy.copy(self)
        case._network = network
        return case

    def to_dict(self) -> dict[str, Any]:
        """A copy of the tables, with every file that the case names read in."""
        tables: dict[str, Any] = json.loads(self._network.to_json())
        return tables

    def to_toml(self, path: PathLike | None = None) -> str:
        """The text of a case file, which is also written to `path` if one is given."""
        return saved(self._network.to_toml(), path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self._network == other._network

    def __hash__(self) -> int:
        return hash((self.name, self.periods))

    def __repr__(self) -> str:
        return f"<heatwatt.Case {self.name!r}, periods={self.periods}>"


CaseLike: TypeAlias = Case | Mapping[str, Any] | PathLike


def read_case(
    path: PathLike, *, start: str | datetime.date | None = None, periods: int | None = None
) -> Case:
    """Reads a case file or a MATPOWER `.m` file. `start` and `periods` take another stretch of its files."""
    if periods is not None and periods < 1:
        raise CaseError(f"periods is {periods}\n  remedy: give 1 or more")
    stamp = start.isoformat() if isinstance(start, datetime.date) else start
    return Case._of(_native.Network.read(os.fspath(path), stamp, periods))


def example(name: str) -> Case:
    """One of the built-in `examples()`."""
    return Case._of(_native.Network.example(name))


def examples() -> dict[str, str]:
    """The names of the built-in cases, and what each shows."""
    return dict(_native.examples())


def as_case(case: CaseLike, plan: _native.Plan | None = None) -> Case:
    """A path is read for the stretch that `plan` was made for."""
    if isinstance(case, Case):
        return case
    start, periods = (None, None) if plan is None else plan.stretch
    return Case(case) if isinstance(case, Mapping) else read_case(case, start=start, periods=periods)


def saved(text: str, path: PathLike | None) -> str:
    if path is not None:
        _native.write(path, text)
    return text
