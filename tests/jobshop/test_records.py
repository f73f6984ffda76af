from pathlib import Path

import pytest

import permbees
from permbees.catalogue import table
from scripts.records import read_records, tasks_of

RECORDS = read_records()
BENCHMARKS = Path(__file__).parents[2] / "docs" / "benchmarks.md"


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_is_feasible_and_beats_the_catalogue(name, data):
    shop = permbees.load(data / table.named(name).file)
    makespan = shop.cost(tasks_of(shop, RECORDS[name]))
    assert makespan == RECORDS[name]["makespan"] < shop.best_known


def test_the_docs_list_every_record_with_its_published_value():
    assert RECORDS
    for name, record in RECORDS.items():
        row = f"{name} {record['makespan']} ({table.named(name).best_known})"
        assert row in BENCHMARKS.read_text().replace(",", "").replace("\n", " ")
