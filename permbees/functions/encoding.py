"""Functions for the published algorithms: vectors in the function's box."""

from permbees.core.arrays import Floats
from permbees.core.search import Search
from permbees.encodings.base import score_one_by_one
from permbees.encodings.real import RealEncoding
from permbees.functions.problem import Function


def function_encoding(search: Search, problem: Function) -> RealEncoding:
    def score(points: Floats) -> Floats:
        if problem.vectorized:
            return problem.values(points)
        return score_one_by_one(problem.value, points, search)

    return RealEncoding(search, problem.lower, problem.upper, score)
