import pytest


@pytest.fixture
def grid():
    """The line carries 30 MW at 10, and the dear unit makes the rest of the load at 50."""

    def tables(load_mw=50.0):
        return {
            "horizon": {"periods": 1},
            "power": {
                "bus": [{"id": "a"}, {"id": "b", "load_mw": load_mw}],
                "line": [{"id": "ab", "from": "a", "to": "b", "reactance_pu": 0.1, "limit_mw": 30}],
            },
            "thermal": [
                {"id": "cheap", "bus": "a", "p_max_mw": 100, "cost": {"p": 10}},
                {"id": "dear", "bus": "b", "p_max_mw": 100, "cost": {"p": 50}},
            ],
        }

    return tables
