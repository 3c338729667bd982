"""The one style of every picture. The colours are Okabe and Ito's colour-blind-safe set."""

INK = "#1f2933"
GREY = "#8a94a0"
PAPER = "#e9eef3"
BLUE = "#0072b2"
RED = "#d55e00"
GREEN = "#009e73"
ORANGE = "#e69f00"
SKY = "#56b4e9"
PURPLE = "#cc79a7"
YELLOW = "#f0e442"

SERIES = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY, INK)
"""For curves and markers, which need contrast with white."""

FILLS = (SKY, ORANGE, GREEN, PURPLE, YELLOW, BLUE, RED)
"""For areas that lie side by side."""

SEQUENTIAL = "YlGnBu"
DIVERGING = "RdBu_r"

GLYPHS = {"circle": "●", "open circle": "○", "square": "■", "open square": "□", "triangle": "▲"}
"""The kinds of marker, each with the character that stands for it in a legend."""


def tint(color: str, strength: float = 0.5) -> str:
    """Mix a ``#rrggbb`` colour with white, keeping `strength` of it.

    >>> tint("#000000", 0.2)
    '#cccccc'
    """
    channels = (round(255 - strength * (255 - value)) for value in bytes.fromhex(color[1:]))
    return "#" + bytes(channels).hex()


def fills(count: int, strength: float = 0.5) -> list[str]:
    """Colours for areas that lie in a ring, so that the last differs from the first."""
    colors = [tint(FILLS[k % len(FILLS)], strength) for k in range(count)]
    if count > 1 and colors[-1] == colors[0]:
        colors[-1] = colors[2]
    return colors


def subscript(number: int) -> str:
    """A number in small low digits, as in φ₁₂."""
    return str(number).translate(str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉"))
