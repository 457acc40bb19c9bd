"""The single equations as statsmodels fits them."""

import pandas as pd
import statsmodels.api as sm


def hac(y, x, lags):
    return sm.OLS(y, sm.add_constant(x), missing="drop").fit(
        cov_type="HAC", cov_kwds={"maxlags": lags}
    )


def shifted(series, lags):
    return pd.concat([series.shift(lag) for lag in lags], axis=1).to_numpy()
