import pytest

import permbees
from scripts.records import PAGE, page_text, read_records, tasks_of

RECORDS = read_records()


@pytest.mark.thorough
@pytest.mark.parametrize("name", RECORDS)
def test_a_record_is_feasible_and_beats_the_catalogue(name, data):
    shop = permbees.load(name)
    makespan = shop.cost(tasks_of(shop, RECORDS[name]))
    assert makespan == RECORDS[name]["makespan"] < shop.best_known


def test_the_page_is_that_of_the_records():
    assert PAGE.read_text() == page_text()
