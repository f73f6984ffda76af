import pytest


@pytest.fixture(autouse=True)
def few_cities_reach_the_engine(monkeypatch):
    """Brute force can check only tours that would otherwise be solved exactly."""
    monkeypatch.setattr("permbees.routes.family.MAX_CITIES", 5)
