"""Holds `heatwatt check` against an independent checker, on good plans and on plans spoiled in one value.

The checker is a Python script that takes a case and a plan, and exits 0 if the plan is feasible and 1 if not.
Values are moved by 1e-8 to 10, so that spoiled plans fall on both sides of every tolerance.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

TABLES = ("units", "buses", "lines", "nodes", "pipes", "consumers", "plants")


def passes(*command: str | Path) -> bool:
    """A checker's verdict. A crash or a refusal is not one."""
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    is_verdict = done.returncode == 1 and any(
        word in done.stdout.lower() for word in ("feasible", "wrong cost")
    )
    if done.returncode != 0 and not is_verdict:
        sys.exit(f"{' '.join(map(str, command))} gave no verdict:\n{done.stdout}{done.stderr}")
    return done.returncode == 0


def spoil(plan: dict[str, Any], rng: random.Random) -> str:
    """Changes one value, of any kind of array with equal chance, and says which."""
    kinds = sorted({(table, key) for table in TABLES for row in plan[table].values() for key in row})
    table, key = rng.choice([*kinds, ("", "cost")])
    change = rng.choice((-1, 1)) * 10 ** rng.uniform(-8, 1)
    if not table:
        plan["cost"] += change
        return f"cost {change:+.3e}"
    name = rng.choice([name for name, row in plan[table].items() if key in row])
    values = plan[table][name][key]
    period = rng.randrange(len(values))
    values[period] += change
    return f"{table}.{name}.{key}[{period}] {change:+.3e}"


def compare(args: argparse.Namespace, case: Path, regulation: str, path: Path) -> Counter[str]:
    solve = [args.heatwatt, "solve", case, "--method", "local", "--regulation", regulation, "--json", path]
    subprocess.run(solve, stdout=subprocess.DEVNULL, check=True)
    good, rng = path.read_text(encoding="utf-8"), random.Random(f"{args.seed} {case.name} {regulation}")
    counts: Counter[str] = Counter()
    for trial in range(args.spoiled + 1):
        plan = json.loads(good)
        what = spoil(plan, rng) if trial else "the plan as solved"
        path.write_text(json.dumps(plan), encoding="utf-8")
        ours = passes(args.heatwatt, "check", case, path)
        theirs = passes(sys.executable, "-B", args.checker, case, path)
        if ours != theirs or not (trial or ours):
            print(f"{case.stem}, {regulation}, {what}: passes heatwatt: {ours}, passes the checker: {theirs}")
            counts["wrong"] += 1
        else:
            counts["pass both" if ours else "fail both"] += 1
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("heatwatt", type=Path, help="the binary")
    parser.add_argument("checker", type=Path)
    parser.add_argument("cases", type=Path, nargs="+")
    parser.add_argument("--regulation", action="append", help="may be repeated (default: quantity)")
    parser.add_argument("--spoiled", type=int, default=40, help="spoiled plans for each good one")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    wrong = 0
    with tempfile.TemporaryDirectory() as folder:
        for case in args.cases:
            for regulation in args.regulation or ["quantity"]:
                counts = compare(args, case, regulation, Path(folder, "plan.json"))
                print(f"{case.stem}, {regulation}: {dict(sorted(counts.items()))}")
                wrong += counts["wrong"]
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
