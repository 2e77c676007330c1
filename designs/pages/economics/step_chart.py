"""Cost against output, as steps."""

from collections.abc import Sequence
from typing import Any

from designs.common.numbers import figure as number
from designs.pages.common.figure import ACCENT, BAD, INK, MUTED, WARN, Figure, figure, plain
from solver.appraisal.output_steps import LEAST_PERCENT, MOST_PERCENT, OutputSteps

Stretch = tuple[float, float, float]  # from, to, cost


def step_chart(known: OutputSteps, links: Sequence[str], cost_title: str, asked: int) -> Figure:
    """`links` has the address of each step's machine, which becomes its point's `customdata`."""
    steps = known.steps()
    proved, unproved, points = list[Stretch](), list[Stretch](), []
    end: float = LEAST_PERCENT
    for step, following, link in zip(steps, [*(each.first for each in steps[1:]), MOST_PERCENT], links, strict=True):
        if machine := step.machine:
            # Between the end of the last machine and the next output that was searched, nothing is proved.
            unproved.append((end, step.first, machine.cost))
            end = max(step.last, min(known.budget.capacity(machine.total_time), following))
            (proved if step.is_proved else unproved).append((step.first, end, machine.cost))
            points.append((step, machine.cost, link))
    outline = sorted([*proved, *unproved])
    marks = {
        "x": [(step.first + step.last) / 2 for step, _, _ in points],
        "y": [cost for _, cost, _ in points],
        "customdata": [link for _, _, link in points],
        "hovertext": [
            f"{step.first} to {step.last} %: {number(cost)}<br>{'Proved cheapest' if step.is_proved else 'Not proved'}"
            for step, cost, _ in points
        ],
        "marker": {"size": 9, "color": [ACCENT if step.is_proved else WARN for step, _, _ in points]},
    }
    shapes, notes = [_upright(100, INK, "solid")], [_note(100, "Present", INK, "right" if asked >= 100 else "left")]
    if asked != 100:
        shapes, notes = (
            [*shapes, _upright(asked, MUTED, "dash")],
            [*notes, _note(asked, f"{asked} %", MUTED, "left" if asked > 100 else "right")],
        )
    if (last := steps[-1]).machine is None and last.is_proved:
        shade = {"type": "rect", "x1": MOST_PERCENT, "fillcolor": BAD, "opacity": 0.08, "line": {"width": 0}}
        shapes.append(_upright(last.first, BAD, "solid") | shade)
        notes.append(_note(MOST_PERCENT, "No machine", BAD) | {"y": 0, "yanchor": "bottom"})
    return figure(
        [
            _lines(outline, "", MUTED, 1, "dot", joined=True) | {"showlegend": False},
            _lines(proved, "Proved cheapest", ACCENT, 4, "solid"),
            _lines(unproved, "Cheapest found", WARN, 2, "dot"),
            marks | {"mode": "markers", "hoverinfo": "text", "showlegend": False, "cliponaxis": False},
        ],
        height=320,
        showlegend=True,
        hovermode="closest",
        legend={"itemclick": False, "itemdoubleclick": False},
        xaxis={
            "title": {"text": "Output, % of the present"},
            "range": [LEAST_PERCENT - 2, MOST_PERCENT + 2],
            "dtick": 25,
        },
        yaxis={
            "title": {"text": plain(cost_title)},
            "tickformat": ",~f",
            "range": _around([cost for _, cost, _ in points]),
        },
        shapes=shapes,
        annotations=notes,
    )


def _lines(
    stretches: Sequence[Stretch], name: str, colour: str, width: int, dash: str, joined: bool = False
) -> dict[str, Any]:
    gap = [] if joined else [None]
    return {
        "name": name,
        "mode": "lines",
        "x": [x for start, end, _ in stretches for x in (start, end, *gap)],
        "y": [y for _, _, cost in stretches for y in (cost, cost, *gap)],
        "line": {"color": colour, "width": width, "dash": dash},
        "hoverinfo": "skip",
    }


def _upright(percent: int, colour: str, dash: str) -> dict[str, Any]:
    line = {"color": colour, "width": 1.5, "dash": dash}
    return {"type": "line", "x0": percent, "x1": percent, "y0": 0, "y1": 1, "yref": "paper", "line": line}


def _note(percent: int, text: str, colour: str, side: str = "right") -> dict[str, Any]:
    """At the top, which is kept clear of steps. `side` is that of the text which touches the line."""
    place = {"x": percent, "y": 1, "yref": "paper", "xanchor": side, "yanchor": "top"}
    return place | {"text": text, "showarrow": False, "font": {"color": colour, "size": 12}}


def _around(costs: Sequence[float]) -> list[float]:
    low, high = min(costs, default=0), max(costs, default=0)
    margin = 0.1 * (high - low or high or 10)
    return [low - margin / 2, high + 2.5 * margin]
