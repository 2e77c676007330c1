"""Cost against time, for picking the variants to compare."""

from collections.abc import Sequence
from typing import Any

from designs.common.numbers import figure as number
from designs.models import Variant
from designs.pages.common.figure import ACCENT, GOOD, INK, MUTED, WARN, Figure, figure, plain
from solver import is_cheaper

# The newest versions get a look of their own.
LOOKS = [("circle", ACCENT), ("square", GOOD), ("diamond", "#6b3fa0")]
OTHER_LOOK, WHAT_IF_LOOK = ("pentagon", MUTED), ("octagon", WARN)


def tradeoff_chart(variants: Sequence[Variant], available_time: float) -> Figure:
    """Each point's `customdata` is its variant's id.

    The first trace and the last are for the page: to lead from moved points to their places, and to ring the chosen.
    """
    newest = list(dict.fromkeys(variant.version_id for variant in variants))[: len(LOOKS)]
    series: dict[tuple[str, tuple[str, str]], list[Variant]] = {}
    for variant in variants:
        if variant.what_if:
            key = "What-if: misses its version's output", WHAT_IF_LOOK
        elif variant.version_id in newest:
            key = f"Version {variant.version.number}", LOOKS[newest.index(variant.version_id)]
        else:
            key = "Other versions", OTHER_LOOK
        name, look = key
        series.setdefault((name + " (retrofit)" * variant.version.is_retrofit, look), []).append(variant)
    rings = {"symbol": "circle-open", "size": 32, "color": INK, "line": {"width": 2}}
    empty = {"x": [], "y": [], "hoverinfo": "skip", "showlegend": False, "cliponaxis": False}
    leaders = empty | {"mode": "lines", "line": {"color": INK, "width": 1}}
    chosen = empty | {"mode": "markers", "marker": rings}
    limit = {"x0": available_time, "x1": available_time, "y0": 0, "y1": 1, "yref": "paper"}
    note = {"x": available_time, "y": 1, "yref": "paper", "xanchor": "left", "yanchor": "top", "showarrow": False}
    times = [variant.total_time for variant in variants]
    return figure(
        [leaders, *(_points(name, *look, members) for (name, look), members in series.items()), chosen],
        height=360,
        showlegend=True,
        hovermode="closest",
        hoverdistance=4,
        legend={"itemclick": False, "itemdoubleclick": False},
        xaxis={"title": {"text": "Total time, min"}, "tickformat": ",~f", "range": _around([*times, available_time])},
        yaxis={"title": {"text": "Cost"}, "tickformat": ",~f", "range": _around([each.cost for each in variants])},
        shapes=[{"type": "line", **limit, "line": {"color": MUTED, "width": 1.5, "dash": "dash"}}],
        annotations=[note | {"text": "Available in the latest version", "textangle": -90, "font": {"color": MUTED}}],
    )


def _around(values: list[float]) -> list[float]:
    """An axis that stays as it is when points are moved apart."""
    low, high = min(values, default=0), max(values, default=0)
    margin = 0.15 * (high - low) if is_cheaper(low, high) else 0.05 * high or 1
    return [low - margin, high + margin]


def _points(name: str, symbol: str, colour: str, variants: list[Variant]) -> dict[str, Any]:
    return {
        "name": name,
        "mode": "markers+text",
        "text": [str(variant.number) for variant in variants],
        "textposition": "middle center",
        "textfont": {"color": "#fff", "size": 11, "weight": 600},
        "cliponaxis": False,
        "x": [variant.total_time for variant in variants],
        "y": [variant.cost for variant in variants],
        "customdata": [variant.pk for variant in variants],
        "hovertext": [_hover(variant) for variant in variants],
        "hoverinfo": "text",
        "marker": {"symbol": symbol, "color": colour, "size": 22, "line": {"color": "#fff", "width": 1}},
    }


def _hover(variant: Variant) -> str:
    version = variant.version
    lines = [
        f"Version {variant.version.number}, variant {variant.number}{' (what-if)' if variant.what_if else ''}",
        f"{version.cost_name} {number(variant.cost)} {version.cost_unit} · {number(variant.total_time, 1)} min",
        variant.label[:80],
    ]
    return "<br>".join(plain(line) for line in lines if line)
