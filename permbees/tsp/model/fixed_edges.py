"""The paths that fixed edges form."""

from collections import defaultdict

import numpy as np

from permbees.core.arrays import Longs


def any_tour(size: int, edges: Longs, symmetric: bool) -> Longs:
    """A tour that holds the fixed edges, found with no regard to cost."""
    chained = [city for path in fixed_paths(edges, symmetric) for city in path]
    return np.concatenate([np.array(chained, np.int64), np.delete(np.arange(size), chained)])


def fixed_paths(edges: Longs, symmetric: bool) -> list[list[int]]:
    """Each path from end to end. The edges have been checked, so they never branch."""
    onward: defaultdict[int, list[int]] = defaultdict(list)
    for start, end in edges.tolist():
        onward[start].append(end)
        if symmetric:
            onward[end].append(start)
    if symmetric:
        heads = [city for city, neighbours in onward.items() if len(neighbours) == 1]
    else:
        heads = sorted(set(onward) - set(edges[:, 1].tolist()))
    paths, seen = [], set()
    for head in heads or list(onward)[:1]:  # with no head, the edges are a whole tour
        if head in seen:  # the far end of an earlier path
            continue
        path, ahead = [], [head]
        while ahead:
            path.append(ahead[0])
            seen.add(ahead[0])
            ahead = [city for city in onward[ahead[0]] if city not in seen]
        paths.append(path)
    return paths
