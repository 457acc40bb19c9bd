"""Coverage of bands and size of tests, by simulation: python -m benchmarks.accuracy [PART...]"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from . import (
    censored,
    granger,
    harness,
    methods,
    regimes,
    simultaneous,
    study,
    tobit_var,
    var,
    zone,
)

if __name__ == "__main__":
    harness.run(
        {
            "coverage": var.coverage,
            "size": var.size,
            "granger": granger.size_and_power,
            "regime-coverage": regimes.coverage,
            "regime-size": regimes.size,
            "tobit-coverage": censored.coverage,
            "tobit-size": censored.size,
            "simultaneous-coverage": simultaneous.coverage,
            "simultaneous-size": simultaneous.size,
            "tobit-var-bias": tobit_var.bias,
            "tobit-var-coverage": tobit_var.coverage,
            "short-run": zone.accuracy,
            "study": study.accuracy,
            "world": study.world,
            "methods": methods.accuracy,
        }
    )
