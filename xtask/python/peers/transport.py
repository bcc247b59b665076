"""A linear stand-in for a twin network: pipes carry heat, at the temperatures and losses of a known point."""

from collections import defaultdict

from .backend import Expression
from .case import Table
from .heat import HeatNetwork
from .period import Period


def add_transport(period: Period, known: HeatNetwork, free_directions: bool) -> None:
    """`known` is the network of the same period with numbers for its variables."""
    case, solver, to_mw = period.case, period.solver, known.specific_heat / 1e6
    surplus_mw: Table = defaultdict(float)
    for stream in known.streams:
        spread_k = known.hot[stream.start].excess_k - known.cold[stream.end].excess_k
        is_shut = stream.is_shut and not free_directions
        low, high = heat_range(stream.pipe, 0.0 if is_shut else spread_k * to_mw)
        lost_mw = stream.lost_kg_k_s * to_mw
        is_free = free_directions and case.reversible(stream.pipe)
        arriving: Expression = solver.variable(-high if is_free else low, high)
        surplus_mw[stream.start] = surplus_mw[stream.start] - arriving - lost_mw
        surplus_mw[stream.end] = surplus_mw[stream.end] + arriving
    for consumer in case.items("consumer"):
        surplus_mw[consumer["node"]] = surplus_mw[consumer["node"]] - period.value(consumer, "load_mw")
    for plant in case.items("plant"):
        name, node = plant["id"], plant["node"]
        spread_k = known.sources[name].excess_k - known.cold[node].excess_k
        solver.require(period.heat_at_plant[name], *heat_range(plant, spread_k * to_mw))
        surplus_mw[node] = surplus_mw[node] + period.heat_at_plant[name]
        if name in known.pump_mw:
            period.feed_bus(plant["pump"]["bus"], -known.pump_mw[name])
    for surplus in surplus_mw.values():
        solver.require(surplus, 0, 0)


def heat_range(item: Table, mw_per_kg_s: float) -> tuple[float, float]:
    low, high = sorted(flow * mw_per_kg_s for flow in (item.get("flow_min_kg_s", 0.0), item["flow_max_kg_s"]))
    return low, high
