"""The cells of a workbook in any format, which is told from its content and not from its name."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

from solver.faults import InvalidInput
from solver.formats.json_text import refuse_if_oversized
from solver.formats.signatures import ZIP_FILE
from solver.formats.workbook.cells.book import Book
from solver.formats.workbook.cells.grid import refuse, unify_accents
from solver.formats.workbook.cells.ods_reader import is_open_document, read_ods
from solver.formats.workbook.cells.package import Package
from solver.formats.workbook.cells.xls_reader import read_xls
from solver.formats.workbook.cells.xlsb_reader import read_xlsb
from solver.formats.workbook.cells.xlsx_reader import read_properties, read_xlsx

_ADVICE = "open it in a spreadsheet program and save it as .xlsx"


@contextmanager
def garbage_collection_paused() -> Iterator[None]:
    """Reading makes millions of objects and no cycles, and the search for cycles would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@garbage_collection_paused()
def read_book(content: bytes) -> Book:
    """Raises `InvalidInput` for what is no workbook, is damaged, or is past a limit."""
    refuse_if_oversized(len(content))
    book = Book()
    try:
        if content.startswith(ZIP_FILE):
            _read_package(Package(content, book), book)
        else:
            read_xls(content, book)
    except InvalidInput:
        raise
    except Exception:  # A damaged file makes zipfile, the XML parser and xlrd fail in any number of ways.
        refuse(f"is damaged, or is not a workbook; {_ADVICE}")
    if not book.grids:
        refuse(f"has no worksheet; if it is a workbook, {_ADVICE}")
    unify_accents(book.grids)
    return book


def _read_package(package: Package, book: Book) -> None:
    if is_open_document(package):
        read_ods(package, book)
    elif workbook := package.linked(package.links(""), "officeDocument", "xl/workbook.xml", "xl/workbook.bin"):
        (read_xlsb if workbook.endswith(".bin") else read_xlsx)(package, workbook, book)
        read_properties(package, book)
