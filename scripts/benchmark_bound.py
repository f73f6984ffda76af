"""How far `apiary`'s lower bound lies below the best known, and how long it takes.

    python scripts/benchmark_bound.py [SECONDS]

Each run has this time limit (10 by default), and a target that ends it once the bound is found.
"""

import sys
from statistics import mean

from generated import load_shuffled

import permbees
from permbees.catalogue import table
from permbees.tsp.engine.apiary import MAX_CITIES_WITH_A_BOUND


def main() -> None:
    limit = float(sys.argv[1]) if len(sys.argv) > 1 else 10
    for instance_set in ("tsplib", "atsp"):
        gaps, seconds = {}, []
        for entry in table.select(instance_set):
            if entry.best_known and int(entry.size) <= MAX_CITIES_WITH_A_BOUND:
                result = permbees.solve(
                    load_shuffled(entry.name), time_limit=limit, target=1e12, seed=1
                )
                assert result.lower_bound is not None
                assert result.lower_bound <= entry.best_known, entry.name
                gaps[entry.name] = 100 * (1 - result.lower_bound / entry.best_known)
                seconds.append(result.seconds)
        widest = sorted(gaps, key=lambda name: -gaps[name])[:5]
        print(
            f"{len(gaps)} of {instance_set}: mean {mean(gaps.values()):.2f}% below; "
            f"{mean(seconds):.3f} s on average and at most {max(seconds):.3f} s; "
            f"widest {', '.join(f'{name} {gaps[name]:.1f}%' for name in widest)}"
        )


if __name__ == "__main__":
    main()
