"""A case as JSON, with every file that it names already read in."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

Table = dict[str, Any]

UNIT_TABLES = ("thermal", "renewable", "market", "chp", "boiler", "heat_pump", "heat_storage")


@dataclass
class Case:
    tables: Table
    free_supply: bool
    """Whether the plants' supply temperatures are planned, as under quality-quantity regulation."""

    def __post_init__(self) -> None:
        self.periods: int = self.tables["horizon"]["periods"]
        self.hours: float = self.tables["horizon"]["step_hours"]
        self.heat: Table = self.tables.get("heat", {})
        self.grid: Table = self.tables.get("power", {})

    def value(self, table: Table, key: str, period: int, default: float = 0.0) -> float:
        series = table.get(key, default)
        if isinstance(series, dict):
            profile = self.tables["profiles"][series["profile"]]
            return float(profile[period] * series.get("scale", 1) + series.get("offset", 0))
        return float(series[period] if isinstance(series, list) else series)

    def units(self) -> Iterator[tuple[str, Table]]:
        return ((table, unit) for table in UNIT_TABLES for unit in self.tables.get(table, []))

    def items(self, table: str) -> list[Table]:
        """The heat network's nodes, pipes, consumers or plants."""
        return list(self.heat.get(table, []))

    def reversible(self, pipe: Table) -> bool:
        return bool(pipe.get("reversible", self.heat.get("reversible")))

    def has_reversal(self) -> bool:
        return any(map(self.reversible, self.items("pipe")))

    def has_commitment(self) -> bool:
        return any("commitment" in unit for _, unit in self.units())

    def water_ties_periods(self) -> bool:
        ramps = any("supply_ramp_k_per_h" in plant for plant in self.items("plant"))
        return "dynamics" in self.heat or (ramps and self.free_supply)

    def blocks(self) -> list[range]:
        """Single periods, or the whole horizon if anything ties it together."""
        ties = {"capacity_mwh", "ramp_mw_per_h", "commitment"}
        if self.water_ties_periods() or any(ties & unit.keys() for _, unit in self.units()):
            return [range(self.periods)]
        return [range(period, period + 1) for period in range(self.periods)]


def islands(items: list[Table], links: list[Table]) -> dict[str, str]:
    """For the id of each item, that of the first item which links join it to."""
    neighbours = defaultdict(list)
    for link in links:
        neighbours[link["from"]].append(link["to"])
        neighbours[link["to"]].append(link["from"])
    firsts: dict[str, str] = {}
    for item in items:
        frontier = [item["id"]]
        while frontier:
            if (node := frontier.pop()) not in firsts:
                firsts[node] = item["id"]
                frontier += neighbours[node]
    return firsts
