"""Tell a file's format from its first bytes."""

ZIP_FILE = (b"PK\x03\x04", b"PK\x05\x06")
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

# Some exporters write the records of an .xls file without the compound file around them.
_BARE_RECORDS = (b"\x09\x08\x10\x00", b"\x09\x08\x08\x00")


def is_workbook(content: bytes) -> bool:
    """Whether these bytes start as a zip archive or an old Office file does, whatever the file is called."""
    return content.startswith((*ZIP_FILE, COMPOUND_FILE, *_BARE_RECORDS))
