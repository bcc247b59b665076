"""The whole problem over a block of periods, with the exact heat network or its linear stand-in."""

from dataclasses import dataclass, field

from .backend import Backend
from .case import Case, Table
from .dynamics import tie
from .grid import add_grid
from .heat import HeatNetwork
from .period import Period
from .pressures import add_pressures
from .switching import switches
from .transport import add_transport
from .units import add_tank, add_unit


@dataclass
class Schedule:
    """Lists by unit, with a number or an expression for each period."""

    on: Table = field(default_factory=dict)
    """For units with a commitment."""
    output: Table = field(default_factory=dict)
    """In MW, or a tank's level in MWh."""


def state_exact(
    case: Case, block: range, solver: Backend, simulated: Table, schedule: Schedule | None = None
) -> tuple[list[HeatNetwork], Schedule]:
    """A `schedule` for the horizon gives the units' states, and what `block` must join at either end."""
    periods = [Period(case, index, solver) for index in block]
    networks = [HeatNetwork(period, simulated) for period in periods if case.heat]
    stated = add_units(case, periods, schedule or Schedule())
    if networks:
        tie(networks)
    for network in networks:
        network.balance()
        if "hydraulics" in case.heat:
            add_pressures(network)
    for period in periods:
        add_grid(period)
    return networks, stated


def state_linear(
    case: Case, solver: Backend, known: list[HeatNetwork], free_directions: bool = False
) -> tuple[list[Period], Schedule]:
    """Over the whole horizon. Returns its periods, and the expressions of a schedule."""
    periods = [Period(case, index, solver) for index in range(case.periods)]
    for period, network in zip(periods, known, strict=False):
        period.supply_c = network.period.supply_c
    schedule = add_units(case, periods, Schedule())
    for period, network in zip(periods, known, strict=False):
        add_transport(period, network, free_directions)
    for period in periods:
        add_grid(period)
    return periods, schedule


def add_units(case: Case, periods: list[Period], given: Schedule) -> Schedule:
    stated = Schedule()
    for table, unit in case.units():
        name = unit["id"]
        if table == "heat_storage":
            stated.output[name] = add_tank(unit, periods, given.output.get(name))
            continue
        states = switches(unit, periods, given.on.get(name))
        stated.output[name] = add_unit(table, unit, periods, states, given.output.get(name))
        if "commitment" in unit:
            stated.on[name] = [states[period.index].on for period in periods]
    return stated
