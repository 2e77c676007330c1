"""A machine platform in the editor."""

from typing import Any

from designs.pages.catalogue.grids.layout import Column, Layout
from designs.pages.catalogue.grids.reading import Reading
from solver.formats.workbook.units import PLAIN, TIME

TEXTS = (Column("name", "Name"), Column("description", "Description"))
SIZES = (
    Column("positions", "Working positions", help="The loading position is not counted."),
    Column("max_turret_modules", "Most modules in a turret", help="1 allows only spindle heads."),
)
TIMES = (
    Column("advance_time", "Advance", help="Rapid advance and return, for each module used.", quantity=TIME),
    Column("turret_index_time", "Turret index", help="For each module of a turret.", quantity=TIME),
    Column("table_index_time", "Table index", help="For each turn of the table.", quantity=TIME),
)
PRICES = (
    Column("spindle_head_cost", "Spindle head", help="A unit with one module.", quantity=PLAIN),
    Column("turret_cost", "Turret", help="Without its modules.", quantity=PLAIN),
    Column("turret_module_cost", "Turret module", help="For each module.", quantity=PLAIN),
    Column("vertical_span_cost", "Vertical span", help="Of the vertical head, per position.", quantity=PLAIN),
)
SWITCHES = (
    Column("one_side_per_unit", "One side per unit", help="A unit works on at most one side of each part."),
    Column(
        "vertical_turret_stands_alone",
        "Vertical turret stands alone",
        help="No horizontal unit at the vertical turret's position.",
    ),
)
GROUPS = {"Size": SIZES, "Times": TIMES, "Prices": PRICES}
LAYOUT = Layout((*TEXTS, *SIZES, *TIMES, *PRICES, *SWITCHES))


def read_values(reading: Reading) -> dict[str, Any]:
    return {
        **{column.key: reading.fields.text(column.key) for column in TEXTS},
        **{column.key: reading.fields.number(column.key, needed=True) for column in (*SIZES, *TIMES, *PRICES)},
        **{column.key: reading.fields.yes(column.key) for column in SWITCHES},
    }
