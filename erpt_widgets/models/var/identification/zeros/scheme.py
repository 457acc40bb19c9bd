"""Each shock's signs and zeros, checked and put in the order in which they are drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from erpt_widgets.core import options
from erpt_widgets.errors import OptionError, quoted, remedy
from erpt_widgets.models.var.identification.signs.restrictions import Restrictions
from erpt_widgets.models.var.reduced_form.design import Design


@dataclass(frozen=True, eq=False)
class Shock:
    """`zeros` are (variable, 0 on impact or 1 in the long run)."""

    name: str
    signs: Restrictions
    zeros: tuple[tuple[int, int], ...]


def shocks_of(
    scheme: Any, long_run: Any, design: Design, horizon: int, accumulate: Any
) -> tuple[Shock, ...]:
    """Those with the most zeros first, and then by name, so that the order given is lost."""
    names, block = design.names, design.block
    if (
        not isinstance(scheme, Mapping)
        or not scheme
        or not all(isinstance(x, Mapping) for x in scheme.values())
    ):
        raise OptionError(
            "shocks must map each shock to its restrictions, as in {'demand': {'cpi': '+', 'oil': "
            "0}}."
        )
    if len(scheme) > len(names):
        raise OptionError(
            f"There are {len(scheme)} shocks, and {len(names)} variables allow at most as many."
        )
    if not isinstance(long_run, Mapping | None):
        raise OptionError(
            "long_run must map shocks to the variables that they leave as they were, as in "
            "{'demand': ['gdp']}."
        )
    lasting = {
        options.choice("long_run", k, scheme): options.several(x, "long_run")
        for k, x in (long_run or {}).items()
    }
    shocks = []
    for name, cells in scheme.items():
        cells = {
            options.choice(f"A variable of {name!r}", str(k), names): x
            for k, x in cells.items()
            if x is not None
        }
        now = {
            names.index(k)
            for k, x in cells.items()
            if isinstance(x, int | float | str) and x in (0, "0")
        }
        if not (signs := {k: x for k, x in cells.items() if names.index(k) not in now}):
            raise OptionError(
                f"The shock {name!r} needs at least one sign, to say which way it goes."
            )
        later = {
            names.index(options.choice("long_run", str(k), names)) for k in lasting.get(name, ())
        }
        if not design.lags:  # the impact is then the whole of the long-run response
            if signed := [k for k in signs if names.index(k) in later]:
                raise OptionError(
                    f"With lags=0 the long run is the impact, so the shock {name!r} cannot both "
                    f"move {quoted(signed)} and have no long-run effect there. Drop the sign or "
                    "the zero, or fit the VAR with lags."
                )
            now, later = now | later, set()
        if now >= set(block):  # then the exogenous block never moves, and those zeros hold already
            later -= set(block)
        zeros = (*((k, 0) for k in sorted(now)), *((k, 1) for k in sorted(later)))
        restrictions = Restrictions.of(signs, names, horizon, accumulate, design.lags)
        shocks.append(Shock(str(name), restrictions, zeros))
    shocks.sort(key=lambda shock: (-len(shock.zeros), shock.name))
    for j, shock in enumerate(shocks):
        if len(shock.zeros) > len(names) - 1 - j:
            twice = held_twice(shocks, names)
            raise OptionError(
                f"There are too many zeros: {j + 1} shocks have {len(shock.zeros)} or more, and "
                f"with {len(names)} variables at most {max(len(names) - len(shock.zeros), 0)} can. "
                f"Remove one from {shock.name!r}." + (block_advice(twice) if twice else "")
            )
    return tuple(shocks)


def held_twice(shocks: Sequence[Shock], names: tuple[str, ...]) -> list[str]:
    """The variables that one shock moves neither on impact nor in the long run."""
    return [
        name
        for k, name in enumerate(names)
        if any((k, 0) in shock.zeros and (k, 1) in shock.zeros for shock in shocks)
    ]


def block_advice(twice: list[str]) -> str:
    return remedy(
        f"If nothing at home moves {quoted(twice)}, fit the VAR with exogenous_block={twice!r}, "
        "which makes the long-run zeros hold. Otherwise drop those zeros.",
        "turn on {small_economy}",
        "free the zeros on foreign prices in {long_run}",
    )
