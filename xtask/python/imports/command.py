"""Runs the `heatwatt` that the variable HEATWATT names, as a user would after saving a network."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any


def heatwatt(folder: Path, *words: str, code: int = 0) -> str:
    done = subprocess.run([os.environ["HEATWATT"], *words], cwd=folder, capture_output=True, text=True)
    assert done.returncode == code, done.stdout + done.stderr
    return done.stdout + done.stderr


def plan(folder: Path, *words: str) -> Any:
    heatwatt(folder, *words, "--json", "plan.json")
    return json.loads((folder / "plan.json").read_text(encoding="utf-8"))


def simulated(source: Path) -> Any:
    """Imports the source, plans it with its boilers, and returns the simulation of its operating point."""
    folder, case = source.parent, source.parent / "town.toml"
    heatwatt(folder, "import", source.name, "--output", case.name)
    tables, mark, boilers = case.read_text(encoding="utf-8").partition("# [[boiler]]")
    (folder / "fired.toml").write_text(tables + (mark + boilers).replace("# ", ""), encoding="utf-8")
    assert plan(folder, "solve", "fired.toml", "--method", "local")["feasible"]
    settings = ["--settings", "town.settings.toml"] if (folder / "town.settings.toml").exists() else []
    return plan(folder, "simulate", case.name, *settings)
