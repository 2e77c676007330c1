"""The report of a variant, as a workbook."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from openpyxl.drawing.image import Image

from designs.economics.assumptions import basis_for
from designs.economics.costing import costed
from designs.models import Variant
from designs.reports import variant_tables as tables
from designs.reviews.history import Signatures, signatures
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.proof import Claim, claim_about
from designs.variants.analysis.retrofit import retrofit_of
from designs.variants.analysis.sheets import process_sheets
from designs.variants.analysis.tooling import changeovers
from designs.variants.drawing.plan import plan_of
from designs.variants.drawing.png import as_png
from designs.variants.module_sheets import rigid_head_table, tool_table
from designs.variants.tables import number, words
from solver.appraisal.economics import ASSUMPTION_FIELDS
from solver.formats.workbook.sheets import Column, Sheet, Value
from solver.formats.workbook.writing import xlsx_bytes

Rows = Iterator[Sequence[Value]]

MINUTES, DATE = "0.000", "yyyy-mm-dd hh:mm"
DRAWING_PIXELS = 640


def variant_workbook(variant: Variant) -> bytes:
    analysis, signed = Analysis.of(variant), signatures(variant)
    claim = claim_about(analysis.problem, variant.as_solution())
    positions = [Column(f"Position {position}, min", format=MINUTES) for position in analysis.positions]
    sheets = [
        Sheet("Summary", SUMMARY_COLUMNS, _summary(variant, analysis, claim, signed)),
        Sheet("Drawing", [words("Plan of the machine", 110)], [], finish=lambda page: _add_drawing(page, analysis)),
        Sheet("Equipment", EQUIPMENT_COLUMNS, _equipment(analysis)),
        Sheet("Retrofit", RETROFIT_COLUMNS, list(_retrofit(analysis))),
        Sheet("Cost per part", ECONOMICS_COLUMNS, list(_economics(variant, analysis))),
        Sheet("Cycle", [words("Part", 20), *positions], _cycle(analysis)),
        Sheet("Batches", BATCH_COLUMNS, _batches(analysis)),
        Sheet("Process sheets", PROCESS_COLUMNS, _process_sheets(analysis)),
        Sheet("Changeovers", CHANGEOVER_COLUMNS, _changeovers(analysis)),
        Sheet("Signatures", SIGNATURE_COLUMNS, _signatures(signed)),
        tables.output_table(variant.version, analysis),
        tables.turns_table(analysis),
        rigid_head_table(analysis),
        tool_table(analysis),
        tables.machine_table(variant.version),
        tables.working_time_table(variant.version),
        tables.parts_table(variant.version, analysis),
        tables.sequence_table(analysis.problem),
        tables.loads_table(analysis.problem),
        tables.rules_table(variant.version, analysis.problem),
        tables.method_table(),
    ]
    # A sheet may be printed or passed on alone, so each says whose it is.
    note = str(claim) if variant.what_if else ""
    return xlsx_bytes(replace(sheet, heading=str(variant), note=note) for sheet in sheets if sheet.rows or sheet.finish)


SUMMARY_COLUMNS = [Column("Item", 26), words("Value", 90)]
EQUIPMENT_COLUMNS = [
    words("Equipment", 34),
    words("Positions", 20),
    words("Price", 36),
    Column("Cost"),
    *(number(title, 0) for title in ("Modules", "First position", "Last position")),
]
RETROFIT_COLUMNS = [words("What", 16), words("Item", 60), words("Detail", 70), Column("Cost")]
ECONOMICS_COLUMNS = [words("Item", 34), words("Arithmetic", 70), Column("Figure", 18)]
CHANGEOVER_COLUMNS = [
    *(words(title, 24) for title in ("From batch", "To batch")),
    *(words(title, 42) for title in ("Where", "Take out", "Put in")),
]
BATCH_COLUMNS = [
    words("Batch", 24),
    words("Loading sequence", 50),
    *map(Column, ("Repeats", "Turns")),
    *(Column(title, format="0.0") for title in ("Setup, min", "Time, min")),
]
PROCESS_COLUMNS = [
    words("Part", 14),
    words("Orientation", 14),
    Column("Position", 8),
    Column("Unit", 28),
    Column("Module", 8),
    words("Operation", 14),
    words("Name", 30),
    words("Side", 10),
    words("Tool", 26),
    Column("Stroke, mm", 10),
    Column("Feed, mm/min", 10),
    *(Column(title, 10, MINUTES) for title in ("Module, min", "Indexing, min", "Unit, min")),
    *(Column(title, 10) for title in ("Lowest feed, mm/min", "Highest feed, mm/min", "Ø, mm")),
    words("Process", 12),
    words("At the unit", 50),
]
SIGNATURE_COLUMNS = [Column("When, UTC", 18, DATE), words("What", 48), words("Who", 26), words("Comment", 80)]


def _summary(variant: Variant, analysis: Analysis, claim: Claim, signed: Signatures) -> Rows:
    yield ["Design", variant.design.name]
    yield ["Version", variant.version.number]
    yield ["Variant", variant.number]
    yield ["Label", variant.label]
    yield ["Review", signed.review.get_state_display() if signed.review else "Not submitted"]
    yield [variant.version.cost_name, analysis.cost]
    if variant.version.cost_unit:
        yield ["Costs are in", variant.version.cost_unit]
    if pace := analysis.pace:
        yield ["Cycle time, s", pace.cycle_seconds]
        yield ["Parts an hour", pace.parts_per_hour]
        yield ["Takt, s", pace.takt_seconds]
        yield ["Headroom, %", pace.headroom]
    yield ["Total time, min", analysis.total_time]
    yield ["Available time, min", analysis.problem.available_time]
    yield ["Positions in use", f"{analysis.positions_in_use} of {len(analysis.positions)}"]
    yield ["Bottleneck", analysis.bottleneck.name.capitalize() if analysis.bottleneck else None]
    yield ["Why", str(analysis.bottleneck) if analysis.bottleneck else None]
    yield ["What is proved", claim.headline]
    yield ["In detail", claim.detail]
    yield from (line.split(": ", 1) for line in analysis.coverage)
    if warning := analysis.tool_warning:
        yield from (["Warning", line] for line in (f"{warning.headline}. {warning.advice}", *warning.cases))
    yield from (["Broken rule", str(fault)] for fault in analysis.broken_rules)
    yield from (["Warning", warning] for warning in variant.version.warnings)
    yield ["Hash of the version", variant.version.problem_hash]
    yield ["Hash of the variant", variant.fingerprint]


def _equipment(analysis: Analysis) -> Rows:
    for told, item in zip(analysis.equipment, analysis.report.cost_items, strict=True):
        yield [told.name, told.positions, told.price, item.cost, item.modules, item.positions[0], item.positions[-1]]
    yield ["Total", None, None, analysis.cost]


def _retrofit(analysis: Analysis) -> Rows:
    if (retrofit := retrofit_of(analysis)) is None:
        return
    yield ["Retrofit", retrofit.headline, "The cost is new spending, and not a whole machine's price.", analysis.cost]
    yield ["As built", str(retrofit.built.variant) if retrofit.built else "The version lists the installed equipment."]
    for piece in retrofit.equipment.to_buy:
        yield ["To buy", piece.name, piece.place, piece.cost]
    yield from (["To retool", work.name, work.detail] for work in retrofit.to_retool)
    yield from (["Left unused", piece.name, piece.place] for piece in retrofit.equipment.unused)
    yield from (["Note", note] for note in retrofit.notes)


def _economics(variant: Variant, analysis: Analysis) -> Rows:
    if not (own := costed(variant, analysis, basis_for(variant))):
        return
    revision = own.basis.revision
    yield ["Assumptions", f"Revision {revision.number}, saved by {revision.author}"]
    if own.obstacle:
        yield ["Warning", own.obstacle]
        return
    yield ["Amounts are in", own.currency or "the unit of the equipment's prices"]
    yield from ([field.label.title, field.label.help, revision.values[field.key]] for field in ASSUMPTION_FIELDS)
    yield from ((line.item, line.working or None, line.amount) for line in own.lines())
    yield from ((f"Cost per part in batch {line.item}", line.working, line.amount) for line in own.batch_lines())
    yield from (["Note", note] for note in own.notes)


def _cycle(analysis: Analysis) -> Rows:
    for part in analysis.problem.parts:
        yield [part.id, *(analysis.position_times.get((part.id, position)) for position in analysis.positions)]


def _batches(analysis: Analysis) -> Rows:
    for batch, timed in analysis.batches:
        sequence = ", ".join("(empty)" if part is None else part for part in batch.sequence)
        yield [batch.id, sequence, batch.repeats, timed.turns, timed.setup_time, timed.time]
    yield ["Total", None, None, None, None, analysis.total_time]


def _process_sheets(analysis: Analysis) -> Rows:
    """A module's and a unit's time stand only in its first row, so that the columns can be summed."""
    for sheet in process_sheets(analysis):
        for step in sheet.steps:
            unit_times: list[Value] = [step.indexing or None, step.time]
            facing = step.facing or None
            for cut in step.cuts:
                times = [cut.time, *unit_times]
                for each in cut.operations:
                    place: list[Value] = [sheet.part.id, sheet.orientation.id, step.position, step.unit, cut.module]
                    named: list[Value] = [each.id, each.name, each.side, each.tool]
                    more: list[Value] = [*each.feed, each.diameter, each.process, facing]
                    yield [*place, *named, each.stroke, cut.feed, *times, *more]
                    times, unit_times, facing = [None] * 3, [None] * 2, None


def _changeovers(analysis: Analysis) -> Rows:
    for change in changeovers(analysis):
        places = [("fixtures", change.remove, change.fit)]
        for module in change.modules:
            if module.exchange:
                off, on = ([f"Head {head}, with its tools"] for head in module.exchange)
                places.append((str(module.place), off, on))
            places.append((str(module.place), module.remove, module.fit))
        for place, remove, fit in places:
            for items in zip_longest(remove, fit):
                yield [change.before.id, change.after.id, place.capitalize(), *items]


def _signatures(signed: Signatures) -> Rows:
    if signed.review is None:
        yield [None, "Not submitted for review"]
    for step in signed.steps:
        yield [step.when, step.what, step.who or None, step.comment]


def _add_drawing(page: Any, analysis: Analysis) -> None:
    image = Image(io.BytesIO(as_png(plan_of(analysis), 2 * DRAWING_PIXELS)))
    image.width, image.height = image.width / 2, image.height / 2
    page.add_image(image, "A6")
    page.page_setup.fitToHeight = 1
