"""The one theme: colours and weights, shared by both renderers."""

from .chart import NEUTRAL, Band, Bars, EarlierLine, Line, Mark, Rule, Spans

# Okabe and Ito's colour-blind-safe palette, extended with four after Paul Tol's muted ones.
# None is so dark that it is lost on a dark theme.
PALETTE = (
    "#0072b2",
    "#d55e00",
    "#009e73",
    "#cc79a7",
    "#e69f00",
    "#56b4e9",
    "#999933",
    "#aa4499",
    "#8070d0",
    "#44aa99",
    "#f0e442",
)
GREY = "#8a9099"
INK = "#1f2933"
MUTED = "#59636e"
GRID = "#e4e7eb"
NOTICE = "#a84300"
PAPER = "#ffffff"
# What each becomes on a dark theme. The paper is JupyterLab's.
DARK = {PAPER: "#111111", INK: "#e6e9ed", MUTED: "#a9b1bb", GRID: "#30353b", NOTICE: "#f5a561"}


def colour(mark: Mark) -> str:
    return shade(mark.colour)


def shade(place: int) -> str:
    """The colour at a place in the palette."""
    return GREY if place == NEUTRAL else PALETTE[place % len(PALETTE)]


def in_the_dark(light: str) -> str:
    """What '#rrggbb' becomes on a dark theme.

    A colour that is not ours keeps its hue and swaps light for dark, so that whatever a user adds
    to a figure keeps its contrast, with the paper and with their other colours.
    """
    if light in (*PALETTE, GREY, *DARK):
        return DARK.get(light, light)
    red, green, blue = bytes.fromhex(light[1:])
    brightness = 0.2126 * red + 0.7152 * green + 0.0722 * blue
    shift = 240 - 0.875 * brightness - brightness  # black goes to 240, and white to the paper's 17
    return "#" + bytes(min(max(round(x + shift), 0), 255) for x in (red, green, blue)).hex()


def opacity(mark: Mark) -> float:
    match mark:
        case Band(solid=False) | Spans():
            return 0.2
        case Band() | Bars():
            return 0.85
        case EarlierLine(pinned=False):
            return 0.4
    return 1.0


def width(mark: Line | Rule) -> float:
    """The width of a line, in pixels. Long series are jagged, and read better thin."""
    return 1.0 if isinstance(mark, Rule) else 1.2 if len(mark.x) > 250 else 2.0


def panel_height(rows: int) -> int:
    """The height of a panel with its title and labels, in pixels."""
    return 290 if rows == 1 else 205
