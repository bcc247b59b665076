"""Simulated states, from which reversible pipes take their directions and IPOPT its first guesses."""

import json
import subprocess
import tempfile
from pathlib import Path

from .backend import Point
from .case import Case, Table, islands
from .highs import Highs
from .problem import state_exact, state_linear

DISPATCH_GAP = 1e-2


def simulations(case: Case, command: list[str], limit_s: float) -> list[Table]:
    """The states to try in turn: with the plants loaded at least cost, and by the command's own rule."""
    plain = simulate(command, "")
    if not plain:
        return []
    if len(case.items("plant")) < 2 or not (heat_mw := cheapest_heat(case, plain, limit_s)):
        return [plain]
    # The busiest plant of each network closes its balance.
    firsts = islands(case.items("node"), case.items("pipe"))
    plants = sorted(case.items("plant"), key=lambda plant: sum(heat_mw[plant["id"]]))
    slacks = {firsts[plant["node"]]: plant["id"] for plant in plants}.values()
    settings = "".join(
        f"[plants.{json.dumps(plant, ensure_ascii=False)}]\nheat_mw = {heat}\n"
        for plant, heat in heat_mw.items()
        if plant not in slacks
    )
    return [state for state in (simulate(command, settings), plain) if state]


def cheapest_heat(case: Case, plain: Table, limit_s: float) -> dict[str, list[float]]:
    """Each plant's heat in the linear stand-in for the network, with its directions free."""
    known, _ = state_exact(case, range(case.periods), Point(), plain)
    highs = Highs()
    periods, _ = state_linear(case, highs, known, free_directions=True)
    result = highs.solve([], limit_s, DISPATCH_GAP)
    if result.cost is None:
        return {}
    heat = {plant["id"]: [p.heat_at_plant[plant["id"]] for p in periods] for plant in case.items("plant")}
    return {plant: [max(mw, 0.0) for mw in highs.evaluate(heat[plant], result.values)] for plant in heat}


def simulate(command: list[str], settings: str) -> Table:
    """The plan, or nothing if the command finds none. It then says why."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "settings.toml")
        file.write_text(settings, encoding="utf-8")
        flags = ["--settings", str(file), "--quiet", "--json", "-"]
        ended = subprocess.run(command + flags, check=False, stdout=subprocess.PIPE)
    return {} if ended.returncode else dict(json.loads(ended.stdout))
