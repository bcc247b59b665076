"""All methods and regulation modes, side by side."""

import pandas as pd

from . import _native
from ._case import Case, PathLike, saved
from ._plan import Plan, framed


class Comparison:
    """The runs of `compare`."""

    def __init__(self, case: Case, runs: _native.Runs) -> None:
        self.case = case
        self._runs = runs

    @property
    def table(self) -> pd.DataFrame:
        """A row for each run."""
        return pd.DataFrame(dict(self._runs.table()))

    @property
    def plans(self) -> list[Plan | None]:
        """The plan of each row of `table`; None where the run gave none."""
        return [plan and Plan(self.case, plan) for plan in self._runs.plans()]

    def to_html(self, path: PathLike | None = None) -> str:
        """The report, one page that works offline, which is also written to `path` if one is given."""
        return saved(self._runs.html(self.case._network), path)

    def __repr__(self) -> str:
        return self._runs.summary()

    def _repr_html_(self) -> str:
        return framed(self.to_html())
