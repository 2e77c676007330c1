"""Write an XLSB file, which no program here can, from a sheet of openpyxl."""

import io
import zipfile
from struct import pack

from openpyxl.cell.rich_text import CellRichText

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPES = (
    '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="bin" ContentType="application/vnd.ms-excel.sheet.binary.macroEnabled.main"/>'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/></Types>'
)


def record(kind, data=b""):
    return _seven_bits(kind) + _seven_bits(len(data)) + data


def wide(text):
    return pack("<I", len(text.encode("utf-16-le")) // 2) + text.encode("utf-16-le")


def links(**targets):
    entries = (f'<Relationship Id="{kind}" Type="{_OFFICE}/{kind}" Target="{name}"/>' for kind, name in targets.items())
    namespace = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{namespace}">{"".join(entries)}</Relationships>'


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def xlsb_package(sheet, strings=b"", styles=b"", name="Sheet"):
    listed = record(156, pack("<II", 0, 1) + wide("worksheet") + wide(name))
    return zipped(
        {
            "[Content_Types].xml": _TYPES,
            "_rels/.rels": links(officeDocument="xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": links(worksheet="one.bin", sharedStrings="texts.bin", styles="styles.bin"),
            "xl/workbook.bin": record(131) + record(143) + listed + record(144) + record(132),
            "xl/one.bin": record(129) + sheet + record(130),
            "xl/texts.bin": record(159, bytes(8)) + strings + record(160),
            "xl/styles.bin": record(278) + styles + record(279),
        }
    )


def as_xlsb(sheet):
    rows, strings, styles = [], [], {("General", False): 0}
    for row in sheet.iter_rows():
        hidden = sheet.row_dimensions[row[0].row].hidden
        rows.append(record(0, pack("<IIHBBBI", row[0].row - 1, 0, 300, 0, 0x10 * hidden, 0, 0)))
        for cell in row:
            style = styles.setdefault((cell.number_format, bool(cell.font.strike)), len(styles))
            kind, value = _value(cell, strings)
            rows.append(record(kind, pack("<II", cell.column - 1, style) + value))
    merged = [
        record(176, pack("<4I", area.min_row - 1, area.max_row - 1, area.min_col - 1, area.max_col - 1))
        for area in sheet.merged_cells.ranges
    ]
    cells = _section(145, rows, b"") + _section(177, merged)
    return xlsb_package(cells, b"".join(strings), _styles(list(styles)), sheet.title)


def _value(cell, strings):
    value = cell.value
    if value is None:
        return 1, b""
    if cell.data_type == "e":
        return 3, {"#N/A": b"\x2a", "#DIV/0!": b"\x07"}[value]
    if isinstance(value, bool):
        return 4, bytes([value])
    if isinstance(value, int):
        return 2, pack("<i", value << 2 | 2)
    if isinstance(value, float):
        is_hundredths = round(value * 100) / 100 == value
        return (2, pack("<i", round(value * 100) << 2 | 3)) if is_hundredths else (5, pack("<d", value))
    runs, start = [], 0
    for piece in value if isinstance(value, CellRichText) else ():
        runs.append(pack("<HH", start, not isinstance(piece, str) and bool(piece.font.strike)))
        start += len(str(piece))
    rich = pack("<I", len(runs)) + b"".join(runs) if runs else b""
    strings.append(record(19, bytes([bool(runs)]) + wide(str(value)) + rich))
    return 7, pack("<I", len(strings) - 1)


def _styles(styles):
    formats = [record(44, pack("<H", 164 + number) + wide(code)) for number, (code, _) in enumerate(styles)]
    fonts = [record(43, pack("<HHH", 220, flags, 400) + bytes(15) + wide("Arial")) for flags in (0, 8)]
    named = [record(47, pack("<HHH", 0xFFFF, 0, 0) + bytes(10))]
    own = [
        record(47, pack("<HHH", 0, 164 + number, struck) + bytes(8) + b"\x03\x00")
        for number, (_, struck) in enumerate(styles)
    ]
    return _section(615, formats) + _section(611, fonts) + _section(626, named) + _section(617, own)


def _section(kind, records, head=None):
    return record(kind, pack("<I", len(records)) if head is None else head) + b"".join(records) + record(kind + 1)


def _seven_bits(number):
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _seven_bits(number >> 7)
