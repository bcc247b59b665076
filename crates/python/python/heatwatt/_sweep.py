"""Many scenarios, on any executor."""

import os
from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _native
from ._case import Case, CaseLike
from ._options import Options
from ._plan import Plan
from ._solve import solve_until

if TYPE_CHECKING:
    from typing_extensions import Unpack

_FIGURES = ["feasible", "cost", "lower_bound", "gap"]


@dataclass(frozen=True)
class Sweep:
    """Each scenario's plan, or the exception that it ended in, in the order given."""

    results: dict[Hashable, Plan | Exception]

    @property
    def plans(self) -> dict[Hashable, Plan]:
        return {key: result for key, result in self.results.items() if isinstance(result, Plan)}

    @property
    def errors(self) -> dict[Hashable, Exception]:
        return {key: result for key, result in self.results.items() if isinstance(result, Exception)}

    @property
    def table(self) -> pd.DataFrame:
        """A row for each scenario: feasible, cost, lower_bound, gap and error."""
        rows = [
            {name: getattr(result, name) for name in _FIGURES}
            if isinstance(result, Plan)
            else {"feasible": False, "error": f"{type(result).__name__}: {result}"}
            for result in self.results.values()
        ]
        table = pd.DataFrame(rows, index=pd.Index(list(self.results)), columns=[*_FIGURES, "error"])
        return table.astype({"cost": float, "lower_bound": float, "gap": float})

    def __repr__(self) -> str:
        return repr(self.table)

    def _repr_html_(self) -> str:
        return self.table.to_html()


def sweep(
    cases: Mapping[Any, CaseLike] | Iterable[CaseLike],
    executor: Executor | None = None,
    **options: "Unpack[Options]",
) -> Sweep:
    """Solves each case with the same options. One that fails loses no other.

    `cases` maps keys to cases; a plain list is keyed by position. `executor` is any
    `concurrent.futures` executor, such as Dask's `client.get_executor()`, and is left running; by default
    there is a thread for each core. Each solve takes one thread unless `threads` says otherwise.
    """
    if isinstance(cases, str | os.PathLike | Case):
        raise TypeError("sweep takes a list or a dict of cases; for one case, use solve")
    options = {"threads": 1, **options}
    _native.check_options(dict(options))
    scenarios = dict(cases.items() if isinstance(cases, Mapping) else enumerate(cases))
    if executor is not None:
        return _run(executor, partial(solve_until, None, options), scenarios)
    stop = _native.Stop()
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        try:
            return _run(threads, partial(solve_until, stop, options), scenarios)
        finally:
            # Ctrl-C reaches the main thread alone, which must then stop the others.
            stop.set()


def _run(executor: Executor, solve: "partial[Plan]", scenarios: dict[Any, CaseLike]) -> Sweep:
    futures: dict[Hashable, Future[Plan]] = {}
    try:
        for key, case in scenarios.items():
            futures[key] = _submit(executor, solve, case)
        return Sweep({key: _outcome(future) for key, future in futures.items()})
    except BaseException:
        for future in futures.values():
            future.cancel()
        raise


def _submit(executor: Executor, solve: "partial[Plan]", case: CaseLike) -> Future[Plan]:
    try:
        return executor.submit(partial(solve, case))
    except Exception as error:
        refused: Future[Plan] = Future()
        refused.set_exception(error)
        return refused


def _outcome(future: Future[Plan]) -> Plan | Exception:
    try:
        return future.result()
    except Exception as error:
        return error
