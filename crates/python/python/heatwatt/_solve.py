"""Planning, comparing and simulating. Each releases the GIL, and the first two honour Ctrl-C."""

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._case import CaseLike, as_case
from ._comparison import Comparison
from ._options import Options
from ._plain import to_json
from ._plan import Plan

if TYPE_CHECKING:
    from typing_extensions import Unpack


def solve(case: CaseLike, **options: "Unpack[Options]") -> Plan:
    """Plans a case at least cost, and audits the plan.

    `case` is a Case, a dict of tables, a path or an example's name. `Options` lists the keywords.
    Raises CaseError, OptionsError, InfeasibleError or NoPlanError.
    """
    return solve_until(None, options, case)


def solve_until(stop: _native.Stop | None, options: Options, case: CaseLike) -> Plan:
    case = as_case(case)
    return Plan(case, _native.solve(case._network, dict(options), stop))


def compare(case: CaseLike, **options: "Unpack[Options]") -> Comparison:
    """Runs every method and regulation mode. Takes the options of `solve` but `method`."""
    case = as_case(case)
    return Comparison(case, _native.compare(case._network, dict(options)))


def simulate(case: CaseLike, settings: Mapping[str, Any] | None = None) -> Plan:
    """How the network runs under `settings`, which has the keys of a settings file, and at what cost."""
    case = as_case(case)
    horizon = json.loads(case._network.horizon)
    return Plan(case, _native.simulate(case._network, to_json(settings or {}, horizon)))
