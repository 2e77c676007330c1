from django.core.files.uploadedfile import SimpleUploadedFile

from designs.imports.part_tables import SAMPLE


def table(text, name="table.csv"):
    return SimpleUploadedFile(name, text.encode() if isinstance(text, str) else text)


def sample(*replacements):
    """The sample's parts PC-40 and PF-40, with each pair's first text replaced by its second."""
    text = SAMPLE.read_text(encoding="utf-8")
    for old, new in replacements:
        assert old in text
        text = text.replace(old, new)
    return table(text)


def downloaded(response):
    return table(response.getvalue(), "export")
