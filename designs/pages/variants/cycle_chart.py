"""Cycle diagrams: where each part spends its time."""

from typing import Any

from designs.common.numbers import seconds
from designs.pages.common.figure import ACCENT, BAD, INK, Figure, figure, named_axis, plain, short
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.sheets import ProcessSheet

MARK = "▲"


def cycle_chart(analysis: Analysis) -> Figure:
    """Every part at every position. Each part's slowest position has a mark, and the bottleneck a frame."""
    parts, positions = [part.id for part in analysis.problem.parts], list(analysis.positions)
    times = [[analysis.position_times.get((part, position)) for position in positions] for part in parts]
    roomy = len(positions) <= 16
    trace = {
        "type": "heatmap",
        "x": positions,
        "z": [[time and 60 * time for time in row] for row in times],
        "text": [
            [_cell(time, analysis.longest_time(part), roomy) for time in row]
            for part, row in zip(parts, times, strict=True)
        ],
        "texttemplate": "%{text}",
        "textfont": {"size": 13 if len(positions) <= 10 else 11, "color": INK},
        "hovertext": [[plain(part)] * len(positions) for part in parts],
        "hovertemplate": "%{hovertext} at position %{x}: %{z:.1~f} s<extra></extra>",
        "hoverongaps": False,
        "colorscale": [[0, "#f3f8fc"], [1, "#79b3de"]],
        "zmin": 0,
        "showscale": not roomy,
        "colorbar": {"title": {"text": "s"}, "thickness": 10, "outlinewidth": 0},
        "xgap": 3,
        "ygap": 3,
    }
    frame, note = [], []
    if slowest := [position for position in analysis.bottleneck_positions if position]:
        column = {"type": "rect", "y0": 0, "y1": 1, "yref": "paper", "line": {"color": BAD, "width": 2}}
        frame = [column | {"x0": position - 0.5, "x1": position + 0.5} for position in slowest]
        spot = {"x": slowest[0], "y": 0, "yref": "paper", "yanchor": "top", "showarrow": False}
        note = [{"text": "<b>Bottleneck</b>", **spot, "font": {"color": BAD}}]
    ticks = {
        "tickmode": "array",
        "tickvals": positions,
        "tickangle": 0,
        "ticks": "",
        "tickfont": {"size": 13 if roomy else 11},
    }
    return figure(
        [trace],
        height=84 + len(parts) * (44 if len(parts) <= 4 else 28),
        margin={"t": 52, "b": 28},
        xaxis={
            "title": {"text": "Position", "standoff": 4},
            "side": "top",
            "showgrid": False,
            "showline": False,
            **ticks,
        },
        yaxis=named_axis([short(part) for part in parts]) | {"showline": False},
        shapes=frame,
        annotations=note,
    )


def part_cycle_chart(sheet: ProcessSheet) -> Figure:
    """One part's units, each with its modules one after another."""
    cuts: list[dict[str, Any]] = []
    indexing: list[dict[str, Any]] = []
    for row, step in enumerate(sheet.steps):
        start = 0.0
        for cut in step.cuts:
            names = "<br>".join(short(operation.name or operation.id, 50) for operation in cut.operations[:12])
            text = f"M{cut.module}" if step.is_turret else ""
            cuts.append(
                {
                    "y": row,
                    "base": start,
                    "x": 60 * cut.time,
                    "text": text,
                    "hovertext": f"{names}<br>{seconds(cut.time)} s",
                }
            )
            start += 60 * cut.time
        if step.indexing:
            hover = f"Turret indexing<br>{seconds(step.indexing)} s"
            indexing.append({"y": row, "base": start, "x": 60 * step.indexing, "text": "", "hovertext": hover})
    traces = [_bars("Modules", cuts, {"color": ACCENT})]
    if indexing:
        traces.append(_bars("Turret indexing", indexing, {"color": "#c3ccd3", "pattern": {"shape": "/"}}))
    rows = [f"{step.position} {step.cuts[0].direction}" for step in sheet.steps]
    slowest = [
        {
            "x": 60 * step.time,
            "y": row,
            "xanchor": "left",
            "showarrow": False,
            "text": f"<b>{MARK} slowest</b>",
            "font": {"color": BAD},
        }
        for row, step in enumerate(sheet.steps)
        if step.slowest
    ]
    return figure(
        traces,
        height=100 + 30 * len(rows),
        barmode="overlay",
        showlegend=True,
        xaxis={"title": {"text": "Seconds"}, "range": [0, 1.3 * 60 * sheet.longest_time]},
        yaxis=named_axis(rows) | {"title": {"text": "Position"}},
        annotations=slowest,
    )


def _cell(time: float | None, longest: float, roomy: bool) -> str:
    if time is None:
        return ""
    text = seconds(time) if roomy else ""
    return f"<b>{MARK}{text}</b>" if time == longest else text


def _bars(name: str, bars: list[dict[str, Any]], marker: dict[str, Any]) -> dict[str, Any]:
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        **{key: [bar[key] for bar in bars] for key in bars[0]},
        "marker": {"line": {"color": "#fff", "width": 1.5}, **marker},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
        "hoverinfo": "text",
    }
