"""Write the bundled examples into `instances/`, and prove their optima.

    python -m scripts.examples

Needs the `peers` extra. Run `scripts.build_catalogue` afterwards.
"""

import csv

from permbees.catalogue.storage import examples_folder
from scripts.examples.courier import write_courier
from scripts.examples.deliveries import write_deliveries
from scripts.examples.orderings import ordering_examples
from scripts.examples.shops import shop_examples
from scripts.examples.tours import tour_examples


def main() -> None:
    write_courier()
    write_deliveries(examples_folder() / "deliveries")
    rows = [("file", "kind", "size", "optimum"), *tour_examples(), *shop_examples()]
    rows += ordering_examples()
    with (examples_folder() / "optima.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    main()
