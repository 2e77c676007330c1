"""Files as downloads. Tables are written in flat memory."""

import json
import tempfile
from collections.abc import Iterable, Sequence
from typing import Any

from django.http import FileResponse, HttpResponse, StreamingHttpResponse
from django.utils.http import content_disposition_header
from django.utils.text import slugify

from solver.formats.workbook.sheets import Column, Sheet, Value
from solver.formats.workbook.writing import csv_chunks, write_xlsx

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
CSV = "text/csv; charset=utf-8"


def csv_download(name: str, columns: Sequence[Column | str], rows: Iterable[Sequence[Value]]) -> StreamingHttpResponse:
    """`rows` is read while the answer is sent."""
    return StreamingHttpResponse(csv_chunks(columns, rows), content_type=CSV, headers=_attachment(name, ".csv"))


def xlsx_download(name: str, sheets: Iterable[Sheet]) -> FileResponse:
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    write_xlsx(sheets, file)
    file.seek(0)
    return FileResponse(file, content_type=XLSX, as_attachment=True, filename=_file_name(name, ".xlsx"))


def table_download(name: str, sheets: Sequence[Sheet], file_format: str) -> StreamingHttpResponse:
    """With the format "csv", the first sheet alone; else a workbook."""
    return (
        csv_download(name, sheets[0].columns, sheets[0].rows) if file_format == "csv" else xlsx_download(name, sheets)
    )


def _attachment(name: str, suffix: str) -> dict[str, str]:
    return {"Content-Disposition": content_disposition_header(True, _file_name(name, suffix)) or ""}


def _file_name(name: str, suffix: str) -> str:
    return (slugify(name, allow_unicode=True) or "export") + suffix


def download(content: bytes, name: str, suffix: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(True, slugify(name, allow_unicode=True) + suffix)
    return HttpResponse(content, content_type=content_type, headers={"Content-Disposition": disposition})


def json_download(document: dict[str, Any], name: str, suffix: str = ".json") -> HttpResponse:
    return download(json.dumps(document, ensure_ascii=False, indent=2).encode(), name, suffix, "application/json")
