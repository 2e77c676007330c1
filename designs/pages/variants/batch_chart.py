"""The batches one after another, against the time available."""

from itertools import accumulate

from designs.common.numbers import figure as number
from designs.pages.common.figure import ACCENT, BAD, INK, Figure, figure, named_axis, short
from designs.variants.analysis.machine import Analysis


def batches_chart(analysis: Analysis) -> Figure:
    batches, available = analysis.report.batches, analysis.problem.available_time
    times = [batch.time for batch in batches]
    trace = {
        "type": "bar",
        "orientation": "h",
        "x": times,
        "base": [0, *accumulate(times)][:-1],
        "text": [number(time, 1) for time in times],
        "textposition": "auto",
        "textangle": 0,
        "insidetextanchor": "middle",
        "hovertext": [f"{short(batch.batch, 60)}: {number(batch.time, 1)} min" for batch in batches],
        "hoverinfo": "text",
        "marker": {"color": ACCENT},
    }
    colour = BAD if analysis.misses_output else INK
    limit = {"type": "line", "x0": available, "x1": available, "y0": 0, "y1": 1, "yref": "paper"}
    note = {"x": available, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    end = max(available, analysis.total_time)
    note["xanchor"] = "right" if available > end / 2 else "left"
    return figure(
        [trace],
        height=88 + 28 * len(batches),
        # Plotly does not widen the margins of so low a chart by itself.
        margin={"t": 24, "b": 44},
        xaxis={
            "title": {"text": "Minutes", "standoff": 4},
            "range": [0, 1.04 * end],
            "tickformat": ",~g",
            "tickangle": 0,
        },
        yaxis=named_axis([short(batch.batch) for batch in batches]),
        shapes=[limit | {"line": {"color": colour, "width": 2, "dash": "dash"}}],
        annotations=[note | {"text": f"{number(available, 1)} min available", "font": {"color": colour}}],
    )
