"""Speed, on one thread each: python -m benchmarks.speed [PART...]"""

import os

for _name in "ERPT_WORKERS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "RAYON_NUM_THREADS":
    os.environ[_name] = "1"

from . import (  # noqa: E402  (thread counts are read on import)
    censored,
    explorers,
    growth,
    harness,
    methods,
    reading,
    regimes,
    simultaneous,
    study,
    tobit_var,
    tutorials,
    var,
    zone,
)

if __name__ == "__main__":
    harness.run(
        {
            "bootstrap": var.bootstrap_speed,
            "refit": explorers.refit,
            "regimes": regimes.speed,
            "hamilton": regimes.hamilton,
            "censored": censored.speed,
            "simultaneous": simultaneous.speed,
            "tobit-var": tobit_var.speed,
            "zone": zone.speed,
            "zeros": methods.speed,
            "study": study.speed,
            "brief": study.documents,
            "reading": reading.main,
            "growth": growth.tenfold,
            "threads": growth.threads,
            "tutorials": tutorials.costs,
            "pages": explorers.pages,
            "explorers": explorers.in_the_browser,
        }
    )
