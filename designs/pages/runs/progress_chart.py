"""A run's best cost and lower bound over time."""

from typing import Any

from designs.models import Run
from designs.pages.common.figure import ACCENT, GOOD, Figure, figure


def progress_chart(run: Run, elapsed: float) -> Figure | None:
    """None until there is a design. Both lines go on to `elapsed` seconds."""
    costs = [(seconds, cost) for seconds, cost, _ in run.progress if cost is not None]
    bounds = [(seconds, bound) for seconds, _, bound in run.progress if bound is not None]
    if not costs:
        return None
    end = max(elapsed, run.progress[-1][0])
    traces = [_steps("Best cost", costs, end, {"color": ACCENT, "width": 2.5})]
    if bounds:
        traces.append(_steps("Lower bound", bounds, end, {"color": GOOD, "width": 2, "dash": "dash"}))
    return figure(
        traces,
        showlegend=True,
        margin={"b": 52},
        xaxis={"title": {"text": "Seconds", "font": {"size": 13}}, "rangemode": "tozero"},
        yaxis={"title": {"text": "Cost", "font": {"size": 13}, "standoff": 8}, "rangemode": "nonnegative"},
    )


def _steps(name: str, points: list[tuple[float, float]], end: float, line: dict[str, Any]) -> dict[str, Any]:
    changes = [point for index, point in enumerate(points) if index == 0 or point[1] != points[index - 1][1]]
    return {
        "name": name,
        "x": [*(seconds for seconds, _ in changes), end],
        "y": [*(value for _, value in changes), changes[-1][1]],
        "mode": "lines+markers",
        "marker": {"size": [*(6 for _ in changes), 0], "opacity": 1, "line": {"width": 0}},
        "line": {"shape": "hv", **line},
        "hovertemplate": f"{name} %{{y:,.10~g}} at %{{x:.1f}} s<extra></extra>",
    }
