"""Holds the command against costs found by other solvers, and against another checker of plans.

The folder has `cases/reference.toml` beside its cases, `matpower/`, `exports/` and `tools/check_plan.py`.
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

# The flags of each convex problem, whose optimum is unique, by its key in the reference.
CONVEX = {
    "none": "--method none",
    "mccormick": "--method mccormick",
    "quality": "--method mccormick --regulation quality --losses exact",
}
# The default method's greatest gap.
GAPS = {
    "bus6-node8": 1e-4,
    "bus118-node33": 1e-4,
    "city-225": 1e-3,
    "town-1000": 2e-3,
    "barry-island-peak": 5e-3,
    "barry-island-day": 5e-3,
    "barry-island-week": 1e-2,
}
# Meshes with pressures, whose reference is a plan that any search should beat.
MESHES = {"verbier-hour": 2e-2, "verbier-day": 2e-2, "streets-200": 2e-2}
# Units that start and stop: the flags, how far above the reference the plan may be, and the greatest gap.
SWITCHED = {
    "kazarlis-10": ("--method global --gap 1e-5", 1e-7, 1e-5),
    "chp-4-unit": ("--method global --gap 1e-5", 1e-7, 1e-5),
    "chp-4-unit-notch": ("--method global --gap 1e-5", 1e-7, 1e-5),
    "barry-island-commitment": ("", 2e-3, 1.5e-2),
    "city-fleet": ("", 2e-3, 1.5e-2),
}
# What a plan with dynamics may show in the other replay.
REPLAY = {"heat_mean_percent": 1.5, "heat_worst_percent": 6.0, "energy_percent": 0.1, "below_limit_k": 0.5}
TIED = {"barry-island-week"}
# The reference has four decimals.
ROUNDING = 5e-5


class Miss(Exception):
    """A result that differs from the reference."""


def expect(holds: bool, otherwise: str) -> None:
    if not holds:
        raise Miss(otherwise)


class Bench:
    def __init__(self, heatwatt: Path, folder: Path, scratch: Path) -> None:
        self.heatwatt, self.folder, self.plan_file = heatwatt, folder, scratch / "plan.json"

    def run(self, case: Path, flags: str) -> subprocess.CompletedProcess[str]:
        words = [str(self.heatwatt), "solve", str(case), *flags.split(), "--json", str(self.plan_file)]
        return subprocess.run(words, capture_output=True, text=True, check=False)

    def solve(self, case: Path, flags: str) -> Any:
        ended = self.run(case, flags)
        expect(ended.returncode == 0, ended.stderr)
        return json.loads(self.plan_file.read_text(encoding="utf-8"))

    def operable(self, case: Path, flags: str) -> Any:
        plan = self.solve(case, flags)
        checker = [
            sys.executable,
            "-B",
            str(self.folder / "tools/check_plan.py"),
            str(case),
            str(self.plan_file),
        ]
        checked = subprocess.run(checker, capture_output=True, text=True, check=False)
        expect(plan["feasible"] and checked.returncode == 0, checked.stdout + checked.stderr)
        return plan

    def convex(self, case: Path, flags: str, reference: float) -> None:
        plan = self.operable(case, flags) if "exact" in flags else self.solve(case, flags)
        expect(math.isclose(plan["cost"], reference, rel_tol=1e-6), f"{plan['cost']} is not {reference}")

    def certified(self, case: Path, flags: str, reference: float, excess: float, gap: float) -> None:
        plan = self.operable(case, flags)
        expect(plan["cost"] <= reference * (1 + excess), f"the cost {plan['cost']} is above {reference}")
        expect(plan["gap"] is not None and plan["gap"] <= gap, f"the gap is {plan['gap']}")
        expect(plan["lower_bound"] <= reference + ROUNDING, f"the bound {plan['lower_bound']} is false")

    def dynamic(self, case: Path, steady: float) -> None:
        plan = self.operable(case, "--regulation quality-quantity")
        expect(plan["cost"] < steady and plan["gap"] <= 0.05, f"cost {plan['cost']}, gap {plan['gap']}")
        words = [sys.executable, "-B", str(self.folder / "tools/replay.py"), str(case), str(self.plan_file)]
        lines = subprocess.run(words, capture_output=True, text=True, check=True).stdout.splitlines()
        figures = {name: abs(float(value)) for name, value in map(str.split, lines)}
        expect(all(figures[name] <= most for name, most in REPLAY.items()), str(figures))

    def tightened(self, case: Path) -> None:
        error = self.solve(case, "--method tightened")["bilinear_error"]["max"]
        expect(error <= 1e-3, f"the greatest error is {error}")

    def infeasible(self, case: Path, reason: str) -> None:
        ended = self.run(case, "")
        expect(ended.returncode == 3 and reason in ended.stderr, ended.stderr)

    def checks(self) -> Iterator[tuple[str, Callable[[], object]]]:
        yield from self.exports()
        references = tomllib.loads((self.folder / "cases/reference.toml").read_text(encoding="utf-8"))
        for name, cost in references.pop("matpower").items():
            yield name, partial(self.convex, self.folder / f"matpower/pglib_opf_{name}.m", "", cost)
        small_angles = self.folder / "matpower/pglib_opf_case5_pjm__sad.m"
        yield small_angles.stem, partial(self.infeasible, small_angles, "angle")
        for name, costs in references.items():
            yield from self.checks_of(name, costs)
        operations = tomllib.loads(
            (self.folder / "cases/reference-operation.toml").read_text(encoding="utf-8")
        )
        for name, gap in MESHES.items():
            case, cost = self.folder / f"cases/{name}.toml", operations[name]["exact"]
            yield name, partial(self.certified, case, "", cost, 0.0, gap)
        for name, (flags, excess, gap) in SWITCHED.items():
            case, cost = self.folder / f"cases/{name}.toml", operations[name]["exact"]
            yield name, partial(self.certified, case, flags, cost, excess, gap)
        for name in ("long-main", "bus118-node33-dynamic"):
            yield name, partial(self.dynamic, self.folder / f"cases/{name}.toml", operations[name]["steady"])
        year = self.folder / "cases/barry-island-year.toml"
        yield year.stem, partial(self.operable, year, "--window 48 --overlap 24")

    def exports(self) -> Iterator[tuple[str, Callable[[], object]]]:
        """Cases that read files as they were downloaded. Their costs were added up from the rows."""
        folder = self.folder / "exports"
        costs = tomllib.loads((folder / "costs.toml").read_text(encoding="utf-8"))
        for name in sorted({*costs, *(case.stem for case in folder.glob("*.toml"))} - {"costs"}):
            yield name, partial(self.convex, folder / f"{name}.toml", "", costs.get(name, math.nan))

    def checks_of(self, name: str, costs: dict[str, float]) -> Iterator[tuple[str, Callable[[], object]]]:
        case, excess = self.folder / f"cases/{name}.toml", 1e-4 if name in TIED else 1e-5
        yield name, partial(self.certified, case, "", costs["exact"], excess, GAPS.get(name, math.inf))
        for key, flags in CONVEX.items():
            if key in costs:
                yield f"{name} {flags}", partial(self.convex, case, flags, costs[key])
        if "mccormick" in costs and name not in TIED:
            yield f"{name} --method tightened", partial(self.tightened, case)
        if both := costs.get("quality_quantity"):
            flags = "--regulation quality-quantity"
            yield f"{name} {flags}", partial(self.certified, case, flags, both, 1e-4, math.inf)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("heatwatt", type=Path)
    parser.add_argument("folder", type=Path)
    args = parser.parse_args()
    passed = failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for name, check in Bench(args.heatwatt, args.folder, Path(scratch)).checks():
            try:
                check()
                passed += 1
                print(f"ok   {name}", flush=True)
            except Miss as miss:
                failed += 1
                print(f"MISS {name}: {miss}", flush=True)
    print(f"{passed} passed, {failed} failed")
    sys.exit(failed > 0)


if __name__ == "__main__":
    main()
