"""The geometry of a CHP unit's region in the plane of power and heat."""

from itertools import combinations

from .case import Table

ROUNDING = 1e-9


def corners(unit: Table) -> list[list[float]]:
    """The corners as given, or else those of the unit's limits, in no order."""
    if "corners" in unit:
        return list(unit["corners"])
    crossings = [
        [(d1 * b2 - d2 * b1) / determinant, (a1 * d2 - a2 * d1) / determinant]
        for (a1, b1, d1), (a2, b2, d2) in combinations(unit["limits"], 2)
        if (determinant := a1 * b2 - a2 * b1)
    ]
    return [
        [p, h]
        for p, h in crossings
        if all(a * p + b * h - d <= ROUNDING * (1 + abs(a * p) + abs(b * h)) for a, b, d in unit["limits"])
    ]


def is_convex(polygon: list[list[float]]) -> bool:
    """Whether the boundary always turns the same way."""
    turns = []
    for index, (p2, h2) in enumerate(polygon if len(polygon) > 3 else []):
        (p0, h0), (p1, h1) = polygon[index - 2], polygon[index - 1]
        turns.append((p1 - p0) * (h2 - h1) - (h1 - h0) * (p2 - p1))
    return all(turn >= -ROUNDING for turn in turns) or all(turn <= ROUNDING for turn in turns)
