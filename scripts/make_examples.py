"""Write the bundled examples into `instances/`, and prove their optima.

    python scripts/make_examples.py

Needs the `peers` extra. Run `build_catalogue.py` afterwards.
"""

import csv

from example_courier import write_courier
from example_orderings import ordering_examples
from example_shops import shop_examples
from example_tours import tour_examples

from permbees.catalogue.storage import examples_folder


def main() -> None:
    write_courier()
    rows = [("file", "kind", "size", "optimum"), *tour_examples(), *shop_examples()]
    rows += ordering_examples()
    with (examples_folder() / "optima.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
