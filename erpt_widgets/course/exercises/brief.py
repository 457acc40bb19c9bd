"""The brief: base effects, paths, contributions and forecasts."""

from .questions import Number, Pick

EXERCISES = {
    "base": Number(
        1.3 - 0.6,
        hint="Annual inflation compares a month with the one 12 months before. Which is that?",
        reason="The first six months' rise is now in the base, and no longer counts as inflation.",
        slips=(
            (1.3, "That is the price level. How much of it was already there a year before?"),
            (0.3, "That is the rise over six months. Annual inflation looks back twelve."),
        ),
    ),
    "sum": Number(
        4 * 0.10 + 6 * 0.08,
        hint="Find each month's own move, and then how many months old it is in month 3.",
        reason="Each move has its own clock, and the older one has had longer to pass through.",
        slips=(
            (1.0, "That is for 10% at once. Part of this fall came a month later."),
            (1.7, "Those are the totals so far. Multiply each month's change in the rate."),
            (0.68, "The clock runs the other way. In month 3, the first move is the oldest."),
        ),
    ),
    "recovery": Pick(
        "lower",
        reason="Prices go back down, and are compared with a month in which they were high.",
        wrong={
            "higher": "The first fall is now in the base. What has the recovery done since then?",
            "the same": "The price level is nearly back. Where was it twelve months earlier?",
        },
    ),
    "condition": Pick(
        "grows",
        reason="With copper fixed, a fall in the crown no longer brings news of cheaper copper.",
        wrong={
            "shrinks": "What did the forecast assume about copper, when it was told of the fall?",
            "stays": "The effect stays the same. Does the news that the fall brings with it?",
        },
    ),
    "without": Number(
        6.3,
        hint="In the contribution's table, find the row for 2015-12, and compare two columns.",
        reason="The real's fall explains much of that year's inflation, but less than half.",
        tolerance=0.15,
        slips=(
            (4.35, "That is the exchange rate's part. What is left without it?"),
            (10.7, "That is inflation as it was. Take the exchange rate's part away."),
        ),
    ),
}
