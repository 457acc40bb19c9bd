"""The trials: equations 6 and 7 of Fackler, Filer and Kim (2003), as a recursion."""

from dataclasses import dataclass

import numpy as np

from erpt_widgets.models.var.structural.history import slopes

from .band import Zone


@dataclass(frozen=True, eq=False)
class Futures:
    """Everything that does not depend on the band, so that all bands meet the same shocks.

    inputs[trial, period, variable] holds the deterministic part, drift, and the residuals; policy
    is the instrument's shock among them. The last axis of lag_matrices, and the first of drift and
    of push[trial, variable], the impact of that shock, has length 1 if all trials share the model.
    """

    first: np.ndarray
    lag_matrices: np.ndarray
    drift: np.ndarray
    inputs: np.ndarray
    policy: np.ndarray
    push: np.ndarray
    target: int
    rows: int  # of the sample, before the first period

    def run(self, zone: Zone) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """paths[trial, period, variable], the policy shocks, and the edge defended, if any."""
        (trials, horizon, n), p, i = self.inputs.shape, len(self.first), self.target
        a = slopes(self.lag_matrices[::-1])  # oldest lag first, as in a window of the path
        # In memory a period's trials lie together, or each step would stride over the whole array.
        y = np.empty((p + horizon, n, trials)).transpose(2, 0, 1)
        y[:, :p], y[:, p:] = self.first, self.inputs
        policy, sides = self.policy.copy("F"), np.zeros((trials, horizon), np.int8, "F")
        push = np.broadcast_to(self.push, (trials, n))
        drift = np.broadcast_to(self.drift, self.inputs.shape)
        with np.errstate(over="ignore", invalid="ignore"):
            for t in range(horizon):
                window, now = y[:, t : t + p].reshape(trials, -1), y[:, t + p]
                carried = (
                    (a[0].T @ window.T).T if len(a) == 1 else np.einsum("tk,tkn->tn", window, a)
                )
                now += carried
                late = zone.rule == "late"
                sides[:, t] = zone.sides(y[:, t + p - late, i], max(t - late, 0))
                out = np.flatnonzero(sides[:, t])
                goals = zone.goals(now[out, i], sides[out, t], t)
                if late:  # the bank sees none of this period's shocks
                    more = (goals - carried[out, i] - drift[out, t, i]) / push[out, i] - policy[
                        out, t
                    ]
                else:
                    more = (goals - now[out, i]) / push[out, i]
                policy[out, t] += more
                now[out] += more[:, None] * push[out]
                if not late:
                    now[out, i] = goals  # to the last bit
        return y[:, p:], policy, sides
