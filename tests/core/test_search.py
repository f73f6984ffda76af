import numpy as np

from permbees.core.budget import Budget
from permbees.core.search import Search


def test_solutions_rank_by_violation_then_cost_then_tie_breaker():
    search = Search(Budget(target=5), seed=0)

    def is_kept(number, cost, **rest):
        search.offer(np.array([number]), cost, **rest)
        return search.best_solution[0] == number

    assert is_kept(1, 3, violation=2)
    assert search.running  # a cost below the target is no success while a constraint is broken
    assert is_kept(2, 9, violation=1)
    assert not is_kept(3, 0, violation=1.5)
    assert is_kept(4, 8, tie_breaker=7)
    assert is_kept(5, 8, tie_breaker=6)
    assert not is_kept(6, 8, tie_breaker=6)
    assert [each.cost for each in search.history] == [8]  # the others broke a constraint
    assert is_kept(7, 5)
    assert search.stop_reason == "target"
