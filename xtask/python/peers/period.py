"""One period, and the balances at which its units, grid and heat network meet."""

from collections import defaultdict

from .backend import Backend, Expression
from .case import Case, Table


class Period:
    def __init__(self, case: Case, index: int, solver: Backend) -> None:
        self.case, self.index, self.solver = case, index, solver
        self.power_at_bus: Table = defaultdict(float)
        self.heat_at_plant: Table = defaultdict(float)
        self.supply_c: Table = {}
        self.reserve_mw: Expression = 0.0

    def value(self, table: Table, key: str, default: float = 0.0) -> float:
        return self.case.value(table, key, self.index, default)

    def feed_bus(self, bus: str, power_mw: Expression) -> None:
        self.power_at_bus[bus] = self.power_at_bus[bus] + power_mw

    def feed_plant(self, plant: str, heat_mw: Expression) -> None:
        self.heat_at_plant[plant] = self.heat_at_plant[plant] + heat_mw

    def limits_c(self, item: Table, side: str) -> tuple[float, float]:
        keys = (f"{side}_min_c", f"{side}_max_c")
        low, high = (self.value(item if key in item else self.case.heat, key) for key in keys)
        return low, high
