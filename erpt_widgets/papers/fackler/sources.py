"""Which columns of the five_countries data set serve a country, and whether they suffice."""

from dataclasses import dataclass

import pandas as pd

from erpt_widgets.errors import DataNotFoundError
from erpt_widgets.papers.spans import shortfall

# France is fitted in spite of these two gaps. Any other gap leaves a country out.
_FRENCH_MONEY_STARTS = "1977-12"
_FRENCH_RATE_HOLE = slice("1986-02", "1986-06")  # with the month on either side


@dataclass(frozen=True, eq=False)
class CountrySeries:
    """A country's ten series in the paper's order, what was done to them, and what they lack."""

    country: str
    table: pd.DataFrame
    estimation: tuple[str, str]  # the first and last month
    departures: tuple[str, ...] = ()
    gaps: tuple[str, ...] = ()

    @classmethod
    def of(
        cls, source: pd.DataFrame, country: str, estimation: tuple[str, str], roles: list[str]
    ) -> "CountrySeries":
        # A year before estimation, for the twelve-month changes, and the three simulated after it.
        first, last = pd.to_datetime(list(estimation))
        months = pd.date_range(
            first - pd.DateOffset(years=1), last + pd.DateOffset(years=3), freq="MS", name="date"
        )
        rows, departures = source.reindex(months.astype(source.index.dtype)), []
        abroad = "germany" if country == "france" else "us"
        quote = "uk_usd_per_gbp" if country == "uk" else f"{country}_per_usd"
        reserves, money, rate = _reserves(rows, country), f"{country}_money", f"{country}_rate"
        if country == "canada":  # M1 has a break, and the money market rate starts late
            money, rate = "canada_m2plus", "canada_tbill_3m"
        names = [f"{abroad}_ip", f"{abroad}_cpi", "oil_wti_usd", f"{country}_ip", f"{country}_cpi"]
        names += [quote, reserves, money, rate, f"{abroad}_rate"]
        table = rows[names].copy()
        needed = {name: rows[name] for name in names}
        if country == "uk":
            table[quote] = 1 / rows[quote]
        if country == "france":
            table[quote] = rows[quote] / rows["germany_per_usd"]
            hole = rows[rate][_FRENCH_RATE_HOLE]
            table[rate] = rows[rate].fillna(hole.interpolate(limit_area="inside"))
            begun = rows[money].notna().cummax() | (months >= _FRENCH_MONEY_STARTS)
            needed |= {money: rows[money][begun], rate: table[rate]}
            needed["germany_per_usd"] = rows["germany_per_usd"]
            if not begun.all():
                departures.append(f"from {months[begun][12]:%Y-%m}")
            if table[rate].count() > rows[rate].count():
                departures.append("with a gap in its interest rate interpolated")
        if country != "canada" and "with_gold" not in reserves:
            departures.append("with reserves that leave out gold")
        told = f" The model is fitted {', '.join(departures)}." * bool(departures)
        table = table.set_axis(roles, axis=1)
        table.attrs = {"source": source.attrs["source"] + told}
        gaps = (shortfall(x.to_frame(name), name, x.index) for name, x in needed.items())
        return cls(country, table, estimation, tuple(departures), tuple(filter(None, gaps)))

    def require_complete(self) -> None:
        if self.gaps:
            raise DataNotFoundError(
                f"For {self.country!r}, the five_countries data set falls short: "
                f"{'; '.join(self.gaps)}. Complete levels({self.country!r}) from your own source, "
                "and pass that table."
            )


def _reserves(rows: pd.DataFrame, country: str) -> str:
    """With gold, unless the series without it has more of the months."""
    without = f"{country}_reserves_usd_mn"
    if country == "canada":
        return without
    return max(f"{country}_reserves_with_gold_usd_mn", without, key=lambda x: rows[x].count())
