"""The look that all charts share."""

import html
from typing import Any

Figure = dict[str, Any]

# As in rtm.css.
INK, MUTED, LINE = "#1b2733", "#55636f", "#dce2e7"
ACCENT, GOOD, WARN, BAD = "#145c8e", "#17633c", "#7a4f00", "#a32622"


def plain(text: object) -> str:
    """Plotly reads tags in names, labels and hover texts, so users' text must pass through this."""
    return html.escape(str(text), quote=False)


def short(text: str, most: int = 24) -> str:
    """`plain`, and cut to fit beside an axis."""
    return plain(text if len(text) <= most else text[: most - 1] + "…")


def named_axis(names: list[str]) -> dict[str, Any]:
    """Rows 0, 1, 2 … from the top down. As categories, plotly would merge equal names and read "10" as a number."""
    ticks = {"tickmode": "array", "tickvals": list(range(len(names))), "ticktext": names, "ticklabelstandoff": 6}
    return {"range": [len(names) - 0.5, -0.5], "showgrid": False, "ticks": "", **ticks}


def figure(traces: list[dict[str, Any]], **layout: Any) -> Figure:
    """`layout` holds plotly's layout attributes, and is laid over the shared ones."""
    axis = {"gridcolor": LINE, "linecolor": LINE, "zeroline": False, "automargin": True, "fixedrange": True}
    shared: dict[str, Any] = {
        "font": {"family": "system-ui, -apple-system, Segoe UI, Roboto, Arial, sans-serif", "size": 13, "color": INK},
        "colorway": [ACCENT, GOOD, WARN, BAD, MUTED],
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "separators": ".\N{NARROW NO-BREAK SPACE}",
        "height": 256,
        "xaxis": axis,
        "yaxis": axis,
    }
    for key, value in layout.items():
        shared[key] = shared[key] | value if isinstance(shared.get(key), dict) else value
    return {"data": traces, "layout": shared}
