import pytest

from permbees import InputError, InvalidSolutionError, JobShop

SHOP = JobShop({"a": {"cut": {"saw": 3, "cnc": 5}, "oil": {"cnc": 2}}, "b": [{"saw": 4}]})
CUT, OIL, OTHER = ("a", "cut", "saw", 0, 3), ("a", "oil", "cnc", 3, 5), ("b", 0, "saw", 3, 7)


def test_a_feasible_schedule_in_any_order():
    assert SHOP.cost([OTHER, OIL, CUT]) == 7


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ([CUT, OIL], "operation 0 of job b is not scheduled"),
        ([CUT, OIL, OTHER, OIL], "operation oil of job a is scheduled twice"),
        ([CUT, OIL, ("c", 0, "saw", 3, 7)], "there is no operation 0 of job c"),
        ([CUT, OIL, ("b", 0, "cnc", 5, 9)], "cannot be done on machine cnc"),
        ([CUT, OIL, ("b", 0, "saw", 3, 6)], "but takes 4"),
        ([CUT, OIL, ("b", 0, "saw", 3, 8)], "but takes 4"),
        ([CUT, OIL, ("b", 0, "saw", -4, 0)], "before time 0"),
        ([("a", "cut", "saw", -0.125, 2.875), OIL, OTHER], "before time 0"),
        ([CUT, OIL, ("b", 0, "saw", 3 - 2**-30, 7 - 2**-30)], "on machine saw"),
        ([CUT, OIL, ("b", 0, "saw", 2, 6)], "on machine saw, operation 0 of job b starts at 2"),
        ([CUT, ("a", "oil", "cnc", 2, 4), OTHER], "before operation cut of job a ends at 3"),
    ],
)
def test_the_broken_constraint_is_named(rows, fault):
    with pytest.raises(InvalidSolutionError, match=fault):
        SHOP.cost(rows)


@pytest.mark.parametrize(
    ("jobs", "cause"),
    [
        ([], "no jobs"),
        ([[]], "job 0 has no operations"),
        ([[{}]], "has no machine"),
        ([[{0: -1}]], "at least 0"),
        ([[{0: float("nan")}]], "finite"),
        ([[{0: "3"}]], "finite number"),
        ([[(0, 3)]], "must be a dictionary"),
    ],
)
def test_a_bad_shop_is_refused(jobs, cause):
    with pytest.raises(InputError, match=cause):
        JobShop(jobs)
