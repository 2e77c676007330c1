"""A known table, written with a random mix of engineers' habits, gives that table or a refusal, never other numbers."""

import csv
import io
import math
import random
import unicodedata

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont

from solver import InvalidInput
from solver.formats.workbook.operations import OPERATION_COLUMNS
from solver.formats.workbook.predecessors import spell_out_predecessors
from solver.formats.workbook.tables.sources import read_grids
from solver.formats.workbook.tables.table import Table
from tests.solver.formats.workbook.binary_books import as_xlsb
from tests.solver.formats.workbook.books import book_of, faults_of, saved

ROLES = ("part", "operation", "side", "stroke", "diameter", "after", "feed", "turns", "speed", "min", "max")
LANGUAGES = [
    "Part no|Op|Side|Stroke|Dia|After|Feed|Spindle speed|Cutting speed|from|to",
    "Teil|Arbeitsgang|Seite|Hub|Durchmesser|Nach|Vorschub|Drehzahl n|Schnittgeschwindigkeit|von|bis",
    "Pièce|N° opération|Face|Course|Diamètre|Après|Avance|Vitesse de rotation|Vitesse de coupe|mini|maxi",
    "Pezzo|Operazione|Lato|Corsa|Diametro|Dopo|Avanzamento|Numero di giri|Velocità di taglio|min.|max.",
    "Pieza|Operación|Lado|Carrera|Diámetro|Después de|Avance|Revoluciones|Velocidad de corte|mín.|máx.",
    "Деталь|№ операции|Сторона|Рабочий ход|⌀|После|Подача|Частота вращения|Скорость резания|мин.|макс.",
]
LENGTHS = {"mm": 1, "мм": 1, "Millimeter": 1, "cm": 10, "in": 25.4, "Zoll": 25.4, "pouces": 25.4, "pulgadas": 25.4}
FEEDS = {"mm/min": 1, "mm/mn": 1, "мм в минуту": 1, "m/min": 1000, "Meter pro Minute": 1000, "mm/s": 60, "ipm": 25.4}
FEEDS |= {"in/min": 25.4, "inches per minute": 25.4, "mm·min⁻¹": 1}
PER_TURN = {"mm/rev": 1, "mm/U": 1, "mm/tr": 1, "mm/giro": 1, "мм/об": 1, "in/rev": 25.4}
TURNS = ("rpm", "1/min", "U/min", "min⁻¹", "tr/mn", "об/мин")
PLACES = ("brackets", "square", "comma", "line", "row", "row above", "cell", "format")


def read(content, mapping=None):
    [grid] = read_grids(content.encode() if isinstance(content, str) else content, OPERATION_COLUMNS)
    table = Table(grid, OPERATION_COLUMNS, mapping)
    for part in {record.get("part") for record in table.records}:
        spell_out_predecessors([record for record in table.records if record.get("part") == part])
    if table.faults:
        raise InvalidInput(table.faults)
    return [record.values for record in table.records]


class Sheet:
    """`causes` are what a refusal may name. With one in `fatal`, the sheet must be refused."""

    def __init__(self, rng):
        self.rng, self.causes, self.fatal = rng, {"ambiguous"}, False
        self.words = dict(zip(ROLES, rng.choice(LANGUAGES).split("|"), strict=True))
        self.format = rng.choice(["csv", "csv", "xlsx", "xlsb"])
        self.mark, self.place = rng.choice(".,"), rng.choice(PLACES[: -1 if self.format == "csv" else None])
        self.has_two_rows = rng.random() < 0.5
        self.units = {role: rng.choice(list(LENGTHS)) for role in ("stroke", "diameter")}
        self.units |= {"turns": rng.choice(TURNS), "speed": "m/min"}
        self.feeds = rng.choice([("min", "max"), ("",), ("range",)])
        self.source = rng.choice(["", "", "turns", "speed"])
        self.units["feed"] = rng.choice(list(PER_TURN if self.source else FEEDS))
        self.written, self.expected = [], []
        for part in ("Büchse", "K2"):
            for index in range(rng.randint(1, 4)):
                self.add_row(part, index)
        if rng.random() < 0.1:
            self.units["stroke"], self.fatal = "Ellen", True
            self.causes |= {"“Ellen”", "no column “stroke”"}

    def add_row(self, part, index):
        rng, unit = self.rng, self.units["feed"]
        row = {"part": part, "operation": f"{index + 1}0", "side": rng.choice(["top", "левая"])}
        shown = {"stroke": rng.choice([0.5, 12, 1.125, 20.25]), "diameter": rng.choice([0.25, 6.8])}
        low = rng.choice([0.05, 0.125] if self.source else [0.5, 45, 60.5])
        high = low if self.feeds == ("",) else low * rng.choice([2, 25])
        shown |= {"turns": rng.choice([800, 1200]), "speed": rng.choice([25, 92.5]), "feed": (low, round(high, 6))}
        after = [f"{earlier + 1}0" for earlier in range(index)] if rng.random() < 0.6 else []
        self.written.append(row | shown | {"after": after})
        row |= {role: shown[role] * LENGTHS[self.units[role]] for role in ("stroke", "diameter")}
        turns = shown["turns"] if self.source == "turns" else 1000 * shown["speed"] / math.pi / row["diameter"]
        factor = PER_TURN[unit] * turns if self.source else FEEDS[unit]
        self.expected.append(row | {"feed min": low * factor, "feed max": high * factor, "after": after or None})

    def content(self):
        rng = self.rng
        groups = [[(role, "")] for role in ("operation", "side", "stroke", "diameter", "after", self.source) if role]
        groups.append([("feed", end) for end in self.feeds])
        rng.shuffle(groups)
        columns = [("part", ""), *(column for group in groups for column in group)]
        header, spans = self.header(columns)
        above = [["Operations of the cover"], []] if rng.random() < 0.3 else []
        numbers = [list(range(1, len(columns) + 1))] if rng.random() < 0.3 else []
        body = [[self.cell(index, *column) for column in columns] for index in range(len(self.written))]
        rows = above + header + numbers + body
        if self.format == "csv":
            text = io.StringIO()
            csv.writer(text, delimiter=rng.choice(";\t,")).writerows(
                [*row, *[""] * (len(columns) - len(row))] for row in rows
            )
            return text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))
        sheet = book_of(rows).active
        for row, column in spans if rng.random() < 0.7 else ():
            sheet.merge_cells(None, len(above) + row + 1, column + 1, len(above) + row + 1, column + 2)
        for cells in list(sheet.rows)[-len(body) :]:
            for cell, (role, _) in zip(cells, columns, strict=True):
                if self.place == "format" and role in self.units:
                    cell.number_format = f'0.00" {self.units[role]}"'
        if rng.random() < 0.1:
            struck = CellRichText("180 ", TextBlock(InlineFont(strike=True), "150"))
            sheet.cell(len(rows), columns.index(("stroke", "")) + 1).value, self.fatal = struck, True
            self.causes.add("struck through")
        return as_xlsb(sheet) if self.format == "xlsb" else saved(sheet.parent)

    def header(self, columns):
        """The rows, and where in them a cell stands for its right neighbour too."""
        names, ends, units = [], [], []
        for role, end in columns:
            unit, word = self.units.get(role), self.words.get(end)
            name = self.words[role] if self.has_two_rows or not word else f"{self.words[role]} {word}"
            forms = {"brackets": f" ({unit})", "square": f" [{unit}]", "comma": f", {unit}", "line": f"\n{unit}"}
            name += forms.get(self.place, "") if unit else ""
            names.append(None if self.has_two_rows and end == "max" else name)
            ends.append(word if self.has_two_rows else None)
            units.append(unit if self.place.startswith("row") and end != "max" else None)
        rows = [names, *self.rng.sample([ends, units], 2)] if self.place != "row above" else [units, names, ends]
        rows = [row for row in rows if any(row)]
        low = columns.index(("feed", "min")) if "min" in self.feeds else None
        return rows, [(number, low) for number, row in enumerate(rows) if low and row[low] and not row[low + 1]]

    def cell(self, index, role, end):
        rng, value = self.rng, self.written[index][role]
        if index and value and value == self.written[index - 1][role] and role != "operation" and rng.random() < 0.4:
            return None if role == "part" and rng.random() < 0.5 else rng.choice(['"', "-//-", "dto.", "idem", "то же"])
        if role == "after":
            return f"{value[0]}-{value[-1]}" if len(value) > 1 and rng.random() < 0.5 else ", ".join(value) or None
        if role not in self.units:
            return unicodedata.normalize(rng.choice(["NFC", "NFD"]), value)
        numbers = (value if end == "range" else [value[end == "max"]]) if role == "feed" else [value]
        sign = rng.choice(["", "Ø", "⌀ "]) if role == "diameter" else ""
        if self.format != "csv" and self.place != "cell" and len(numbers) == 1 and not sign:
            return numbers[0]
        text = sign + rng.choice(["-", " – ", "…"]).join(f"{number:g}".replace(".", self.mark) for number in numbers)
        return f"{text} {self.units[role]}" if self.place == "cell" else text


def test_a_known_table_comes_back_or_is_refused_for_its_cause():
    read_back = 0
    for seed in range(250):
        sheet = Sheet(random.Random(seed))
        try:
            rows = read(sheet.content())
        except InvalidInput as refusal:
            assert any(cause in str(refusal) for cause in sheet.causes), (seed, str(refusal))
            continue
        assert not sheet.fatal, seed
        for row, expected in zip(rows, sheet.expected, strict=True):
            row |= {title: unicodedata.normalize("NFC", row[title]) for title in ("part", "side")}
            assert row.pop("after", None) == expected.pop("after"), seed
            close = {
                key: value if isinstance(value, str) else pytest.approx(value, rel=1e-5)
                for key, value in expected.items()
            }
            assert row == close, seed
        read_back += 1
    assert read_back > 180


@pytest.mark.parametrize(
    ("title", "stroke"),
    [
        *((title, 50.8) for title in ("Weg in Zoll", "Weg Zoll", "Weg, in", "Hub gesamt (in)", "Länge [inches]")),
        *((title, 2) for title in ("Weg", "Hub gesamt", "Weg bis Anschlag", "Weg in mm", "Tiefe (max)")),
        *((title, "Ellen") for title in ("Hub Ellen", "Weg in Ellen", "Weg, Ellen", "Weg (Ellen)")),
        ("Weg thou", "thou"),
        ("Weg (1/100 mm)", "1/100 mm"),
        ("Drehzahl", "rpm"),
    ],
)
def test_the_unit_of_a_column_that_is_mapped_by_hand(title, stroke):
    content, mapping = f"part;op;side;{title};feed\nA;1;top;2;60", {"D": "stroke"}
    if isinstance(stroke, str):
        assert f"the unit “{stroke}”" in faults_of(content, lambda content: read(content, mapping))[0]
    else:
        assert read(content, mapping)[0]["stroke"] == stroke


@pytest.mark.parametrize(
    ("titles", "rows", "message"),
    [
        ("Vorschub;Drehzahl", "0,1;1200", "may be in mm/min or in mm/rev"),
        ("Подача мин;Подача макс", "0,1;0,2", "may be in mm/min or in mm/rev"),
        ("feed (mm/rev);speed;diameter", "0,1;1200;8", "may be in m/min or in rpm"),
        ("feed (mm/rev);vc", "0,1;30", "needs a column of rpm"),
        ("feed (mm/rev);rpm", "0,1;", "needs the rpm or a cutting speed"),
        ("feed (mm/Zahn);rpm", "0,1;1200", "the unit “mm/Zahn”"),
        ("feed;name", '60;"', "the cell above is empty"),
        ("feed;after", "60;\nA;30;top;2;60;\nA;20;top;2;60;\nA;40;top;2;60;10-20", "the range “10-20” is not clear"),
        ("feed;after", "60;\nA;40;top;2;60;10-30", "is a range only if the part has both its ends"),
    ],
)
def test_what_could_mean_two_things_is_refused(titles, rows, message):
    assert message in faults_of(f"part;op;side;stroke;{titles}\nA;10;top;2;{rows}", read)[0]


def test_habits_of_hand_written_files():
    content = (
        'part;op;side;stroke;Vorschub von (m/min);bis;rpm\nA\n;10;top;2;0,1;0,2;n/a\n;20;";3;0,1;0,3;\n;30;";3;";0,3;'
    )
    assert [(row["part"], row["side"], row["feed min"], row["feed max"]) for row in read(content)] == [
        ("A", "top", 100, 200),
        ("A", "top", 100, 300),
        ("A", "top", 100, 300),
    ]
