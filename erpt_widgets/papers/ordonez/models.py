"""The paper's printed models, and our own application to Japan."""

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data import datasets
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.models.censored.tobit_var.simulation import TobitVARSimulation
from erpt_widgets.models.var.structural.model import StructuralVAR
from erpt_widgets.models.var.structural_form import StructuralForm
from erpt_widgets.papers.replication import published, real_or_simulated

_LABELS = {"fxi": "intervention", "rate": "policy rate", "net_position": "net position"}


def printed_model(country: str, *, method: str = "iitv", shocks: str = "policy") -> StructuralVAR:
    """Table 7, for 'colombia', or Table 8, for 'turkey', as fitted by 'iitv' or 'naive'.

    With `shocks='exogenous'` its `irf()` gives the multipliers. The naive method's variances are
    not printed, so its policy shocks are given IITV's, and no covariance.
    """
    paper = published("ordonez")
    printed = paper[options.choice("country", country, paper)]
    rows = printed[options.choice("method", method, ("iitv", "naive"))]
    params = pd.DataFrame.from_dict(rows, "index", columns=["fxi", "rate"])
    units = {"fxi": "the paper's units", "rate": "percentage points"}
    notice = f"{country.capitalize()}, from the printed coefficients of Table {printed['table']}."
    params.attrs = Glossary({x: x for x in rows} | _LABELS, units, notice).attrs()
    if options.choice("shocks", shocks, ("policy", "exogenous")) == "exogenous":
        values = params.to_numpy()[..., None].swapaxes(0, 1)
        return StructuralVAR(
            ("fxi", "rate"),
            tuple(params.index[3:]),
            StructuralForm(values[None, :, 1:3], values[:, 3:], None),
            description="VAR with given coefficients",
            glossary=Glossary.of(params, "meeting"),
            shock_size="one unit",
        )
    sigma = np.array(printed["sigma_u"]) * (1 if method == "iitv" else np.eye(2))
    return StructuralVAR.from_coefficients(params, sigma_u=sigma, period="meeting")


def japan(*, or_simulate: bool = False) -> pd.DataFrame:
    """Monthly yen sales and call rate, 1991 to 2004, with the past appreciation and the US rate.

    This application is ours, not the paper's. Months of net yen purchases count as zero. It needs
    the `japan_intervention` data set; without it, `or_simulate` gives a labelled stand-in.
    """
    return real_or_simulated(_real, _simulated, or_simulate)


def _real() -> pd.DataFrame:
    daily = datasets.load("japan_intervention")
    months = daily.loc[:"2004-12"].resample("MS")
    means = months.mean()
    frame = pd.DataFrame(
        {
            "fxi": (months["yen_sold_for_usd_100m"].sum() / 10_000).clip(lower=0),
            "rate": means["japan_call_rate_monthly_avg"].diff(),
            "appreciation": -100 * np.log(means["jpy_per_usd"]).diff().shift(),
            "us_rate": means["fed_funds_rate"].diff(),
        }
    ).dropna()
    labels = {
        "fxi": "yen sales",
        "rate": "call rate",
        "appreciation": "last month's appreciation",
        "us_rate": "US rate",
    }
    units = {"fxi": "trillion yen", "rate": "change, percentage points"}
    frame.attrs = Glossary(labels, units).attrs() | {"source": daily.attrs["source"]}
    return frame


def _simulated() -> pd.DataFrame:
    table = TobitVARSimulation._of(0.4, 0.0, 162, "normal", 0).to_frame().iloc[:, :4]
    table.columns = pd.Index(["fxi", "rate", "appreciation", "us_rate"])
    table.attrs["notice"] = "Simulated data, from the paper's design. These are not Japan's."
    return table
