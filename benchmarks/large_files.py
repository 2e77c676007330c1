"""Time and memory for files within 20 MB that hold millions of things: `python -m benchmarks.large_files [NAME…]`.

Each file is read in a process of its own, which is killed past 10 s of CPU or 500 MB of data.
"""

import io
import json
import resource
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from struct import pack

from solver import InvalidInput, load_problem, parse_problem
from solver.formats.workbook.operations import OPERATION_COLUMNS
from solver.formats.workbook.problem_writer import problem_workbook, template_workbook
from solver.formats.workbook.tables.sources import fitting_grids, read_grids
from solver.formats.workbook.tables.table import Table
from tests.solver.formats.workbook.binary_books import record, wide, xlsb_package, zipped

SECONDS, MEMORY = 10, 500 * 10**6
OPERATIONS = "xl/worksheets/sheet5.xml"
TITLES = ("part", "operation", "side", "stroke", "feed min", "feed max", "after")


def xlsx(name, old, new):
    with zipfile.ZipFile(io.BytesIO(template_workbook())) as source:
        files = {each: source.read(each) for each in source.namelist()}
    return zipped(files | {name: files[name].replace(old, new + old, 1)})


def xlsx_rows(count):
    text = b'<c t="inlineStr"><is><t>%s</t></is></c>'
    row = b"<row>" + text % b"Cover" + text % b"o%d" + b"<c/>" + text % b"top" + b"<c><v>5</v></c>" * 3 + b"</row>"
    return xlsx(OPERATIONS, b"</sheetData>", b"".join(row % number for number in range(count)))


def ods(rows, styles=""):
    table = f"<office:spreadsheet><table:table>{rows}</table:table></office:spreadsheet>"
    return zipped({"content.xml": f"<d>{styles}{table}</d>"})


def xls(in_book=b"", in_sheet=b""):
    def biff(kind, data=b""):
        return pack("<HH", kind, len(data)) + data

    head = biff(0x809, pack("<HH", 0x600, 5) + bytes(12)) + biff(0xE0, bytes(20)) * 16 + in_book
    listing = biff(0x85, pack("<IHBB", len(head) + 17, 0, 1, 0) + b"A")
    return head + listing + biff(0x0A) + biff(0x809, pack("<HH", 0x600, 16) + bytes(12)) + in_sheet + biff(0x0A)


def problem(**changes):
    data = load_problem(template_workbook()).to_json()
    return json.dumps(data | changes, separators=(",", ":")).encode()


def largest_problem():
    data = load_problem(template_workbook()).to_json()
    part = data["parts"][0]
    ids = [f"o{number}" for number in range(4_990)]
    part["operations"] += [part["operations"][0] | {"id": name} for name in ids]
    pairs = [(ids[first], ids[first + step]) for step in range(1, 11) for first in range(4_980)]
    data["precedence"] = [{"before": first, "after": then, "may_share_module": True} for first, then in pairs]
    data["rules"] = [{"kind": "different_unit", "operations": pair} for pair in pairs]
    return problem_workbook(parse_problem(data))


def csv(rows):
    return "\n".join([";".join(TITLES), *rows]).encode()


FILES = {
    "fonts.xlsx": lambda: xlsx("xl/styles.xml", b"</fonts>", b"<font/>" * 3_900_000),
    "empty-cells.xlsx": lambda: xlsx(OPERATIONS, b"</row>", b"<c/>" * 15_000_000),
    "empty-cells-within.xlsx": lambda: xlsx(OPERATIONS, b"</row>", b'<c r="Z1" s="1"/>' * 1_490_000),
    "attributes.xlsx": lambda: xlsx(OPERATIONS, b"</row>", b"<c %s/>" % b" ".join(b'a%x=""' % n for n in range(10**6))),
    "merged.xlsx": lambda: xlsx(OPERATIONS, b"</worksheet>", b'<mergeCell ref="A1:Z9"/>' * 1_900_000),
    "filled.xlsx": lambda: xlsx_rows(75_000),
    "largest-problem.xlsx": largest_problem,
    "blanks.xlsb": lambda: xlsb_package(record(1, bytes(8)) * 6_000_000),
    "strings.xlsb": lambda: xlsb_package(b"", record(19, b"\0" + wide("a")) * 5_000_000),
    "fonts.xlsb": lambda: xlsb_package(b"", styles=record(43, bytes(4)) * 9_000_000),
    "blanks.xls": lambda: xls(in_sheet=(pack("<HH", 0x201, 6) + bytes(6)) * 1_490_000),
    "fonts.xls": lambda: xls((pack("<HH", 0x31, 16) + bytes(16)) * 199_000),
    "wide-rows.xls": lambda: xls(in_sheet=b"".join(pack("<5Hd", 0x203, 14, n, 255, 0, 1) for n in range(65_000))),
    "filled.xls": lambda: xls(in_sheet=b"".join(pack("<5Hd", 0x203, 14, n // 8, n % 8, 0, n) for n in range(499_000))),
    "empty-cells.ods": lambda: ods(f"<table:table-row>{'<table:table-cell/>' * 3_300_000}</table:table-row>"),
    "styles.ods": lambda: ods("", "<style:style/>" * 4_000_000),
    "repeated.ods": lambda: ods(
        '<table:table-row table:number-rows-repeated="499000"><table:table-cell><text:p>x</text:p></table:table-cell>'
        "</table:table-row>"
    ),
    "keys.json": lambda: problem(**{f"{n:x}": 0 for n in range(1_900_000)}),
    "keys-within.json": lambda: problem(**{f"{n:x}": 0 for n in range(449_000)}),
    "spread-keys.json": lambda: problem(rules=[{f"k{n}": 0 for n in range(8)}] * 50_000),
    "objects.json": lambda: problem(**{key: [dict.fromkeys("abcd", 0)] * 50_000 for key in ("rules", "precedence")}),
    "lists.json": lambda: problem(rules=[[]] * 6_000_000),
    "unknown-ids.json": lambda: problem(rules=[{"kind": "same_unit", "operations": list("abcd")}] * 50_000),
    "empty-cells.csv": lambda: csv([";" * 1_990_000]),
    "quotes.csv": lambda: csv(['"";' * 1_900_000]),
    "lists.csv": lambda: csv(f"A;{n};top;5;6;7;" + "1," * 480 for n in range(19_999)),
    "filled.csv": lambda: csv(f"A{n // 20};{n};top;0,5 in;1 200;1,5 m/min;{n - 1}" for n in range(19_999)),
}


def read(path):
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    content = path.read_bytes()
    try:
        if path.suffix in (".json", ".xlsx"):
            load_problem(content)
        else:
            grids = read_grids(content, OPERATION_COLUMNS)
            if faults := Table((fitting_grids(grids, OPERATION_COLUMNS) or grids)[0], OPERATION_COLUMNS).faults:
                raise InvalidInput(faults)
        result = "read"
    except InvalidInput as error:
        result = str(error.faults[0])[:80]
    usage = resource.getrusage(resource.RUSAGE_SELF)
    peak = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    print(f"{usage.ru_utime + usage.ru_stime:4.1f} s {int(peak.split()[1]) * 1024 / 10**6:4.0f} MB  {result}")


def main(names):
    with tempfile.TemporaryDirectory() as folder:
        for name in names or FILES:
            path = Path(folder, name)
            path.write_bytes(FILES[name]())
            print(f"{name:24} {path.stat().st_size / 2**20:5.1f} MB ", end="", flush=True)
            if subprocess.run([sys.executable, "-m", __spec__.name, "--read", path], check=False).returncode:
                print("past a cap")


if __name__ == "__main__":
    read(Path(sys.argv[2])) if sys.argv[1:2] == ["--read"] else main(sys.argv[1:])
