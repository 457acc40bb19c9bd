"""Measure coverage, size and power, and rewrite the table in docs/accuracy.md."""

import os

os.environ.update(OPENBLAS_NUM_THREADS="1", ERPT_WORKERS="1")

import argparse
import time
from concurrent.futures import Executor, ProcessPoolExecutor

import pandas as pd

from . import page


def measure(family: str, pool: Executor, only: str, samples: int | None) -> None:
    for each in page.experiments(family):
        if only.lower() not in each.title.lower():
            continue
        started = time.perf_counter()
        counts = each.measure(pool, samples)
        print(*page.rows(counts), f"{time.perf_counter() - started:.0f} s", sep="\n", flush=True)
        if samples is None:
            old = page.measured(family)
            parts = [
                counts if other is each else old[old["experiment"] == other.title]
                for other in page.experiments(family)
            ]
            kept = pd.concat([part for part in parts if len(part)])
            kept.to_csv(page.MEASURED / f"{family}.csv", index=False)


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.accuracy", description=__doc__)
    parser.add_argument("families", nargs="*", help=f"of {', '.join(page.FAMILIES)}; default all")
    parser.add_argument("--only", default="", help="experiments with these words in their title")
    parser.add_argument("--samples", type=int, help="try this many, and save nothing")
    parser.add_argument("--workers", type=int, help="processes; default one a core")
    asked = parser.parse_args()
    if unknown := set(asked.families) - set(page.FAMILIES):
        parser.error(f"unknown: {', '.join(unknown)}")
    with ProcessPoolExecutor(asked.workers) as pool:
        for family in asked.families or page.FAMILIES:
            measure(family, pool, asked.only, asked.samples)
    if asked.samples is None and all(len(page.measured(family)) for family in page.FAMILIES):
        page.PAGE.write_text(page.text(), "utf-8")


if __name__ == "__main__":
    main()
