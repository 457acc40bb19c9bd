"""The printed models of Ordoñez-Callamand and others (2017)."""

from typing import Literal, get_args

import numpy as np
import pandas as pd

from erpt_widgets.core import options
from erpt_widgets.data.glossary import Glossary
from erpt_widgets.models.var.structural.model import StructuralVAR
from erpt_widgets.models.var.structural_form import StructuralForm
from erpt_widgets.papers.cells import published

Country = Literal["colombia", "turkey"]
PrintedMethod = Literal["iitv", "naive"]
Shocks = Literal["policy", "exogenous"]

_LABELS = {"fxi": "intervention", "rate": "policy rate", "net_position": "net position"}


def printed_model(
    country: Country, *, method: PrintedMethod = "iitv", shocks: Shocks = "policy"
) -> StructuralVAR:
    """Give a VAR in intervention and the policy rate, from Ordoñez-Callamand and others (2017).

    Parameters
    ----------
    country
        'colombia' for their Table 7, or 'turkey' for their Table 8.
    method
        Which estimates to take, 'iitv' or 'naive'. The naive method's variances are not printed,
        so its policy shocks are given IITV's, and no covariance.
    shocks
        'policy' for shocks to intervention and the rate. With 'exogenous', `irf()` gives the
        multipliers of the exogenous variables.

    Returns
    -------
    StructuralVAR
        The variables fxi and rate, with a period a policy meeting. It has no bands.

    Examples
    --------
    A shock to Colombia's purchases of dollars more than halves by each later meeting.

    >>> model = ew.papers.ordonez.printed_model("colombia")
    >>> responses = model.irf(horizon=2, shocks="fxi", responses="fxi").to_frame()
    >>> responses["estimate"].round(2).tolist()
    [0.32, 0.13, 0.05]

    References
    ----------
    Ordoñez-Callamand, D., Hernandez-Leal, J. D. and Villamizar-Villegas, M. (2017). When multiple
    objectives meet multiple instruments: identifying simultaneous monetary shocks. Borradores de
    Economía 997.
    """
    printed = published("ordonez")[options.choice("country", country, get_args(Country))]
    rows = printed[options.choice("method", method, get_args(PrintedMethod))]
    params = pd.DataFrame.from_dict(rows, "index", columns=["fxi", "rate"])
    units = {"fxi": "the paper's units", "rate": "percentage points"}
    notice = f"{country.capitalize()}, from the printed coefficients of Table {printed['table']}."
    params.attrs = Glossary({x: x for x in rows} | _LABELS, units, notice).attrs()
    if options.choice("shocks", shocks, get_args(Shocks)) == "exogenous":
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
