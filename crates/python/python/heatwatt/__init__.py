"""Plans district heating and electric power together, with a proof of optimality.

>>> import heatwatt
>>> plan = heatwatt.solve("bus6-node8")
>>> plan.feasible, round(plan.cost)
(True, 58459)
"""

from ._case import Case, CaseLike, example, examples, read_case
from ._comparison import Comparison
from ._errors import CaseError, CaseWarning, Fault, HeatwattError, InfeasibleError, NoPlanError, OptionsError
from ._native import __version__
from ._options import Options
from ._plan import Audit, Plan, check, read_plan
from ._solve import compare, simulate, solve
from ._sweep import Sweep, sweep

__all__ = [
    "Audit",
    "Case",
    "CaseError",
    "CaseLike",
    "CaseWarning",
    "Comparison",
    "Fault",
    "HeatwattError",
    "InfeasibleError",
    "NoPlanError",
    "Options",
    "OptionsError",
    "Plan",
    "Sweep",
    "__version__",
    "check",
    "compare",
    "example",
    "examples",
    "read_case",
    "read_plan",
    "simulate",
    "solve",
    "sweep",
]
