"""The base of the explorers that take levels and the columns' roles."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from erpt_widgets.core.options import UpIs
from erpt_widgets.study.study import Study
from erpt_widgets.widgets.framework.explorer import Explorer

from .chain import Chain


class ChainExplorer(Explorer):
    """An explorer of a pricing chain: an exchange rate, and the prices that follow it."""

    _usual_data = "us_pricing_chain"

    def __init__(
        self,
        data: pd.DataFrame | str | Study | None = None,
        *,
        exchange_rate: str | None = None,
        prices: str | Sequence[str] | None = None,
        up_is: UpIs | None = None,
        foreign: str | Sequence[str] | None = None,
        output: str | None = None,
        interest_rate: str | None = None,
        price_measures: str | Sequence[str] | None = None,
        smoothing: float | None = None,
        pad: int | None = None,
        **settings: Any,
    ) -> None:
        """Open the explorer.

        Parameters
        ----------
        data
            A table, the name of a data set, or a `Study`. 'us_pricing_chain' and 'brazil' come with
            their roles, and one of them is the default. Monthly, quarterly and annual tables are
            read as `Study` reads them. To overrule that, pass a study of your own.
        exchange_rate, prices, up_is, foreign, output, interest_rate, smoothing, pad
            The columns' roles, as for `transforms.pricing_chain`, which does the transforms. Those
            left out are worked out by `Study`.
        price_measures
            Other price indices that can take the place of the last of `prices`.
        **settings
            Opening values of the controls, such as `lags=4`. Each is also an attribute.
        """
        chain = Chain.of(
            self._usual_data if data is None else data,
            foreign=foreign,
            output=output,
            exchange_rate=exchange_rate,
            up_is=up_is,
            prices=prices,
            interest_rate=interest_rate,
            price_measures=price_measures,
            smoothing=smoothing,
            pad=pad,
        )
        super().__init__(chain, settings)
