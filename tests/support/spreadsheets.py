from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.repository import FIXTURES


def table(text, name="table.csv"):
    return SimpleUploadedFile(name, text.encode() if isinstance(text, str) else text)


def sample(*replacements):
    """A small table of the parts PC-40 and PF-40, with each pair's first text replaced by its second."""
    text = (FIXTURES / "pump-operations.csv").read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return table(text)


def downloaded(response):
    return table(response.getvalue(), "export")
