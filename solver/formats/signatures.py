"""Tell a file's format from its first bytes."""


def is_workbook(content: bytes) -> bool:
    """Whether these bytes start as a zip archive or an old Office file does, whatever the file is called."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0"))
