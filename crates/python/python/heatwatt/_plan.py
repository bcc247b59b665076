"""Plans and their audit."""

import html
import json
import os
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from . import _native
from ._case import Case, CaseLike, PathLike, as_case, saved
from ._plain import to_json


class Plan:
    """How to run a case in each period, what that costs, and how far from optimal it can be."""

    def __init__(self, case: Case, plan: _native.Plan) -> None:
        """Plans come from `solve`, `simulate` and `read_plan`."""
        self.case = case
        self._plan = plan

    @property
    def method(self) -> str:
        return self._plan.method

    @property
    def physics(self) -> str:
        """What it was held against: `steady`, a steady state in each period, or `plug-flow`."""
        return self._plan.physics

    @property
    def feasible(self) -> bool:
        """Whether it passed the audit against that physics."""
        return self._plan.feasible

    @property
    def cost(self) -> float:
        return self._plan.cost

    @property
    def lower_bound(self) -> float | None:
        """A proven bound on the cost of any plan, if the method proves one."""
        return self._plan.lower_bound

    @property
    def bound_basis(self) -> str | None:
        """What the bound rests on, where that is more than the case's own equations."""
        return self._plan.bound_basis

    @property
    def gap(self) -> float | None:
        """(cost − lower_bound) / max(|cost|, 1); None without a bound, or for a relaxed point."""
        return self._plan.gap

    @property
    def notes(self) -> list[str]:
        """What a reader should know, such as why the method stopped early."""
        return self._plan.notes

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Every tidy table by name: those that `to_csv` writes."""
        return {name: pd.DataFrame(dict(columns)) for name, columns in self._plan.tables(self.case._network)}

    @property
    def units(self) -> pd.DataFrame:
        return self.tables["units"]

    @property
    def buses(self) -> pd.DataFrame:
        return self.tables["buses"]

    @property
    def lines(self) -> pd.DataFrame:
        return self.tables["lines"]

    @property
    def nodes(self) -> pd.DataFrame:
        return self.tables["nodes"]

    @property
    def pipes(self) -> pd.DataFrame:
        return self.tables["pipes"]

    @property
    def consumers(self) -> pd.DataFrame:
        return self.tables["consumers"]

    @property
    def plants(self) -> pd.DataFrame:
        return self.tables["plants"]

    def to_dict(self) -> dict[str, Any]:
        """A copy of the plan, with the keys of the plan file."""
        plan: dict[str, Any] = json.loads(self.to_json())
        return plan

    def to_json(self, path: PathLike | None = None) -> str:
        """The text of the plan file, which is also written to `path` if one is given."""
        return saved(self._plan.to_json(), path)

    def to_html(self, path: PathLike | None = None) -> str:
        """The report, one page that works offline, which is also written to `path` if one is given."""
        return saved(self._plan.html(self.case._network), path)

    def to_csv(self, folder: PathLike) -> None:
        """Writes the tidy tables to a folder, which is created if need be."""
        os.makedirs(folder, exist_ok=True)
        for name, text in self._plan.csv_files(self.case._network):
            saved(text, Path(folder, name))

    def __getstate__(self) -> dict[str, object]:
        return {"case": self.case, "_plan": self._plan}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and (self.case, self._plan) == (other.case, other._plan)

    def __hash__(self) -> int:
        return hash((self.case, self.cost))

    def __str__(self) -> str:
        return self._plan.summary(self.case._network)

    def __repr__(self) -> str:
        verdict = "feasible" if self.feasible else "NOT feasible"
        return f"<heatwatt.Plan of {self.case.name!r} by {self.method}: {verdict}, cost {self.cost:.2f}>"

    def _repr_html_(self) -> str:
        return framed(self.to_html())


def framed(page: str) -> str:
    """A page as a notebook shows it: in a frame, which keeps its styles and scripts to itself."""
    style = "width: 100%; height: 45em; border: 0"
    return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(page)}"></iframe>'


@dataclass(frozen=True)
class Audit:
    """How well a plan obeys its physics. True if the plan is feasible."""

    feasible: bool
    cost: float
    """Recomputed from the plan's schedules."""
    misses: list[str]
    """The misses over their tolerance, worst first."""
    _text: str = field(repr=False)

    def __bool__(self) -> bool:
        return self.feasible

    def __str__(self) -> str:
        return self._text


def read_plan(case: CaseLike, path: PathLike) -> Plan:
    """Reads a plan file of `case`, and audits it afresh."""
    plan = _native.Plan.read(path)
    case = as_case(case, plan)
    return Plan(case._with(plan.beginning(case._network)), plan.audited(case._network))


def check(case: CaseLike, plan: Plan | dict[str, Any] | PathLike) -> Audit:
    """Holds a plan against its physics: a Plan, a dict like `Plan.to_dict()`, or a plan file."""
    if isinstance(plan, Plan):
        native = plan._plan
    else:
        native = _native.Plan(to_json(plan)) if isinstance(plan, dict) else _native.Plan.read(plan)
    return Audit(*native.audit(as_case(case, native)._network))
