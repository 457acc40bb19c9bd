"""A setting, declared once. Its trait, control, place on screen and manual all follow from that."""

import textwrap
from collections.abc import Callable, Mapping
from typing import Any

import traitlets

from erpt_widgets.errors import quoted

from .controls.basic import Control, NumberBox, Percent
from .plan import Place, resolved


class Setting(traitlets.TraitType[Any, Any]):
    """An explorer's attribute, with the control that shows it and checks its values.

    Parameters
    ----------
    kind
        The kind of control, such as `Slider`.
    label, help
        Its label, and the tooltip that also describes it in the explorer's docstring. In either,
        '{period}' becomes the data's own period, such as 'month'.
    place
        'main' is always in view, and 'folded' is under *More settings*. A tuple names the views on
        which it shows. With None, the explorer does not have this setting.
    note
        More for the docstring, such as how a value is written in Python.
    **fields
        The control's `default`, and whatever its kind needs, such as `least` and `most`.
        Any of them, and `place`, may be a function of the explorer's data.
    """

    def __init__(
        self,
        kind: type[Control],
        label: str,
        help: str,
        *,
        place: Place | Callable[[Any], Place | None] | None = "main",
        note: str = "",
        **fields: Any,
    ) -> None:
        super().__init__(help=help.replace("{period}", "period"))
        self.kind, self.label, self.tooltip = kind, label, help
        self.place, self.note, self.fields = place, note, fields

    def control(self, data: Any) -> Control:
        fields = {name: resolved(value, data) for name, value in self.fields.items()}
        label, tooltip = (
            text.replace("{period}", data.calendar.noun) if "{period}" in text else text
            for text in (self.label, self.tooltip)
        )
        return self.kind(name=str(self.name), label=label, help=tooltip, **fields)

    def validate(self, obj: Any, value: Any) -> Any:
        return obj._checked(self.name, value)

    @property
    def manual(self) -> str:
        """What it does, and those of its values that do not depend on the data."""
        fixed = {name: value for name, value in self.fields.items() if not callable(value)}
        sentences = [self.help, self.note]
        if "least" in fixed and "most" in fixed:
            sentences.append(f"From {fixed['least']:,} to {fixed['most']:,}.")
        if "choices" in fixed:
            sentences.append(f"The choices are {quoted(fixed['choices'], most=20)}.")
        if "default" in fixed:
            sentences.append(f"The default is {fixed['default']!r}.")
        return " ".join(filter(None, sentences))


def declared(explorer: type) -> dict[str, Setting]:
    """A class's own settings as written, then those it inherits. One redeclared keeps its place."""
    names: list[str] = []
    for kind in reversed(explorer.__mro__):
        own = [name for name, value in vars(kind).items() if isinstance(value, Setting)]
        names = [name for name in own if name not in names] + names
    found = {name: getattr(explorer, name) for name in names}
    return {name: value for name, value in found.items() if isinstance(value, Setting)}


def docstring_section(manuals: Mapping[str, str]) -> str:
    entries = (
        f"{name}\n{textwrap.indent(textwrap.fill(text, 84), '    ')}"
        for name, text in manuals.items()
    )
    return "\n".join(["Other Parameters", "----------------", *entries])


def band_level(default: float = 0.9) -> Setting:
    tip = "The share of draws inside the band."
    return Setting(
        Percent, "Band level", tip, default=default, least=0.5, most=0.99, place="folded"
    )


def band_draws(default: int = 1000) -> Setting:
    tip = "How many draws the bands come from. 0 turns the bands off."
    return Setting(
        NumberBox, "Draws", tip, default=default, least=0, most=100_000, step=100, place="folded"
    )


def random_seed() -> Setting:
    tip = "The same seed gives the same result."
    return Setting(NumberBox, "Seed", tip, default=0, least=0, most=2**32 - 1, place="folded")
