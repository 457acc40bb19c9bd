"""Every type of result, for annotations and `isinstance`. Models make them, and users do not.

`Result` is the base of those with `to_frame()`, `summary()` and `plot()`, and `ModelResult` that of
the fits with coefficients.
"""

from .charts.summary import Summary
from .course.exercises.questions import Feedback
from .course.result import TeachingResult
from .data.datasets import DataSetDescription
from .data.transforms.disaggregation import ChowLinResult
from .inference.comparison import Comparison
from .inference.criteria import LagSelection
from .inference.hypothesis_tests import ChiSquareTest, FTest
from .inference.pass_through import PassThrough, PassThroughDifference
from .inference.results import ModelResult, Result
from .models.censored.clad.result import CLADResult
from .models.censored.simultaneous.comparison import (
    InstrumentedEffect,
    SlopeComparison,
    TreatmentEffectComparison,
)
from .models.censored.simultaneous.counterfactual import InterventionCounterfactual
from .models.censored.simultaneous.profile import SlopeProfiles
from .models.censored.simultaneous.result import SimultaneousTobitResult
from .models.censored.simultaneous.simulation import InterventionSimulation
from .models.censored.stationarity import SmallestRoot
from .models.censored.tobit.comparison import EstimatorComparison
from .models.censored.tobit.paths import SimulatedTobitPath
from .models.censored.tobit.result import TobitResult
from .models.censored.tobit.simulation import TobitSimulation
from .models.censored.tobit_var.result import TobitVARResult
from .models.censored.tobit_var.shocks import LatentVAR
from .models.censored.tobit_var.simulation import (
    LatentSeriesRecovery,
    TobitVARMonteCarlo,
    TobitVARSimulation,
)
from .models.regimes.group import StructuralVARGroup
from .models.regimes.linearity import LinearityTest
from .models.regimes.markov.result import MarkovSwitchingVARResult
from .models.regimes.residual_plots import ResidualPlots
from .models.regimes.shocks import StructuralVARByRegime
from .models.regimes.threshold.profile import ThresholdProfile
from .models.regimes.threshold.result import ThresholdVARResult
from .models.regression.distributed_lag_result import DistributedLagResult
from .models.regression.local_projections import LocalProjectionsResult
from .models.target_zone.simulation import TargetZoneSimulation
from .models.target_zone.widths import TargetZoneWidthComparison
from .models.var.forecast.result import VARForecast
from .models.var.identification.short_run.model import ShortRunVAR
from .models.var.identification.signs.identified_set import IdentifiedSet, ImpactHistograms
from .models.var.identification.signs.model import SignRestrictedVAR
from .models.var.identification.zeros.model import PassThroughByShock, ZeroSignVAR
from .models.var.reduced_form.causality import GrangerTests
from .models.var.reduced_form.diagnostics import VARDiagnostics
from .models.var.reduced_form.overview import SeriesOverview
from .models.var.result import VARResult
from .models.var.structural.history import HistoricalDecomposition
from .models.var.structural.identified import IdentifiedVAR
from .models.var.structural.model import StructuralVAR
from .models.var.structural.responses import ImpulseResponses, VarianceDecomposition
from .models.var.structural.rolling import RollingPassThrough
from .models.var.structural.scenario import Scenario
from .papers.akashi.japan import InterventionHistory
from .papers.replication import PaperReplication
from .papers.stand_ins import DataSourceBanner
from .study.checks import StudyChecks
from .study.documents.changes import StudyChanges
from .study.headline.scenario import StudyScenario
from .study.headline.verdicts import StudyVerdicts
from .study.intervention.effects import InterventionEffects
from .study.methods.result import MethodComparison
from .study.outlook.backtest import StudyBacktest
from .study.outlook.contribution import StudyContribution
from .study.outlook.forecast import StudyForecast
from .study.outlook.ranking import StudyRanking

__all__ = [
    "CLADResult",
    "ChiSquareTest",
    "ChowLinResult",
    "Comparison",
    "DataSetDescription",
    "DataSourceBanner",
    "DistributedLagResult",
    "EstimatorComparison",
    "FTest",
    "Feedback",
    "GrangerTests",
    "HistoricalDecomposition",
    "IdentifiedSet",
    "IdentifiedVAR",
    "ImpactHistograms",
    "ImpulseResponses",
    "InstrumentedEffect",
    "InterventionCounterfactual",
    "InterventionEffects",
    "InterventionHistory",
    "InterventionSimulation",
    "LagSelection",
    "LatentSeriesRecovery",
    "LatentVAR",
    "LinearityTest",
    "LocalProjectionsResult",
    "MarkovSwitchingVARResult",
    "MethodComparison",
    "ModelResult",
    "PaperReplication",
    "PassThrough",
    "PassThroughByShock",
    "PassThroughDifference",
    "ResidualPlots",
    "Result",
    "RollingPassThrough",
    "Scenario",
    "SeriesOverview",
    "ShortRunVAR",
    "SignRestrictedVAR",
    "SimulatedTobitPath",
    "SimultaneousTobitResult",
    "SlopeComparison",
    "SlopeProfiles",
    "SmallestRoot",
    "StructuralVAR",
    "StructuralVARByRegime",
    "StructuralVARGroup",
    "StudyBacktest",
    "StudyChanges",
    "StudyChecks",
    "StudyContribution",
    "StudyForecast",
    "StudyRanking",
    "StudyScenario",
    "StudyVerdicts",
    "Summary",
    "TargetZoneSimulation",
    "TargetZoneWidthComparison",
    "TeachingResult",
    "ThresholdProfile",
    "ThresholdVARResult",
    "TobitResult",
    "TobitSimulation",
    "TobitVARMonteCarlo",
    "TobitVARResult",
    "TobitVARSimulation",
    "TreatmentEffectComparison",
    "VARDiagnostics",
    "VARForecast",
    "VARResult",
    "VarianceDecomposition",
    "ZeroSignVAR",
]
