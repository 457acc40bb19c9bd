"""Exchange-rate econometrics that you can touch."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from . import errors, papers
from .core.runner import running_on
from .core.version import __version__
from .data import datasets, transforms
from .data.reader.table import read_table
from .errors import ErptError, ErptWarning
from .inference.comparison import compare
from .inference.unit_roots import unit_root_tests
from .models.censored.clad.model import CLAD
from .models.censored.simultaneous.model import SimultaneousTobit
from .models.censored.tobit.model import Tobit
from .models.censored.tobit_var.model import TobitVAR
from .models.regimes.markov.model import MarkovSwitchingVAR
from .models.regimes.threshold.model import ThresholdVAR
from .models.regression.distributed_lag import DistributedLag
from .models.regression.local_projections import LocalProjections
from .models.target_zone.model import TargetZone
from .models.var.model import VAR
from .models.var.reduced_form.minnesota import Minnesota
from .models.var.structural.model import StructuralVAR
from .study.methods import compare_methods

if _TYPE_CHECKING:
    from .widgets.explorers.dynamic_tobit import DynamicTobitExplorer
    from .widgets.explorers.intervention import InterventionExplorer
    from .widgets.explorers.pricing_chain.markov import MarkovSwitchingExplorer
    from .widgets.explorers.pricing_chain.methods import ComparisonExplorer
    from .widgets.explorers.pricing_chain.pass_through import PassThroughExplorer
    from .widgets.explorers.pricing_chain.shocks import ShockExplorer
    from .widgets.explorers.pricing_chain.signs import SignRestrictionExplorer
    from .widgets.explorers.pricing_chain.threshold import ThresholdExplorer
    from .widgets.explorers.target_zone import TargetZoneExplorer
    from .widgets.explorers.tobit_var import TobitVARExplorer
    from .widgets.workbench.bench import Workbench

__all__ = [
    "CLAD",
    "VAR",
    "ComparisonExplorer",
    "DistributedLag",
    "DynamicTobitExplorer",
    "ErptError",
    "ErptWarning",
    "InterventionExplorer",
    "LocalProjections",
    "MarkovSwitchingExplorer",
    "MarkovSwitchingVAR",
    "Minnesota",
    "PassThroughExplorer",
    "ShockExplorer",
    "SignRestrictionExplorer",
    "SimultaneousTobit",
    "StructuralVAR",
    "TargetZone",
    "TargetZoneExplorer",
    "ThresholdExplorer",
    "ThresholdVAR",
    "Tobit",
    "TobitVAR",
    "TobitVARExplorer",
    "Workbench",
    "__version__",
    "compare",
    "compare_methods",
    "datasets",
    "errors",
    "papers",
    "read_table",
    "running_on",
    "transforms",
    "unit_root_tests",
]

# Explorers load on first use, so that a script never pays for the widget libraries.
_EXPLORERS = {
    "ComparisonExplorer": ".widgets.explorers.pricing_chain.methods",
    "ShockExplorer": ".widgets.explorers.pricing_chain.shocks",
    "Workbench": ".widgets.workbench.bench",
    "TargetZoneExplorer": ".widgets.explorers.target_zone",
    "TobitVARExplorer": ".widgets.explorers.tobit_var",
    "InterventionExplorer": ".widgets.explorers.intervention",
    "DynamicTobitExplorer": ".widgets.explorers.dynamic_tobit",
    "PassThroughExplorer": ".widgets.explorers.pricing_chain.pass_through",
    "SignRestrictionExplorer": ".widgets.explorers.pricing_chain.signs",
    "MarkovSwitchingExplorer": ".widgets.explorers.pricing_chain.markov",
    "ThresholdExplorer": ".widgets.explorers.pricing_chain.threshold",
}


def __getattr__(name: str) -> object:
    if name not in _EXPLORERS:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(_EXPLORERS[name], __name__), name)


def __dir__() -> list[str]:
    return __all__


def load_ipython_extension(shell: object) -> None:
    """For `%load_ext erpt_widgets`, which adds `%erpt [FILE or DATA SET]` to open the workbench."""
    _import_module(".widgets.workbench.magic", __name__).register(shell)
