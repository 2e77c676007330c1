"""Find out how a text file is encoded.

General detectors guess on short tables, where a dozen letters are all the evidence. So only the two common code
pages are recognised, by how their letters stand in words, and for anything else the user is asked.
"""

import codecs
import json
import re

from solver.faults import Fault, InvalidInput
from solver.formats.workbook.cells.grid import refuse

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16-le": "UTF-16",
    "cp1252": "Windows-1252 (Western European)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1250": "Windows-1250 (Central European)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp866": "DOS (Cyrillic)",
    "cp850": "DOS (Western European)",
    "mac-roman": "Mac (Western European)",
    "cp932": "Shift JIS (Japanese)",
    "gb18030": "GB 18030 (Chinese)",
}

_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_SIGNS = "\x00-\x7f\xa0°±µ·§«»–—…“”„‘’•€®™©"
_NOT_WESTERN = re.compile(f"[^{_SIGNS}À-ÏÑ-ÜßÀà-ïñ-üœŒ²½¼¾º]|[À-ÖÙ-öù-ÿ]{{4}}")
_NOT_CYRILLIC = re.compile(f"[^{_SIGNS}А-яЁёІіЇїЄєҐґЎў№]|[а-я][А-Я][а-яА-Я]|[a-z][а-я]|[а-я][a-z]")
_WESTERN_WORD = re.compile(r"[A-Za-z][À-ÿ][A-Za-z]|[A-Za-z]{2}[À-ÿ]|[À-ÿ][A-Za-z]{2}|[Øø] ?\d|\d ?× ?\d")
_CYRILLIC_WORD = re.compile("[А-я]{3}|мм")
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f\xa0]\w{0,20}")


def decode_text(content: bytes, encoding: str = "") -> tuple[str, list[str]]:
    """The text, and a note if the encoding had to be inferred. A byte-order mark wins over `encoding`."""
    if encoding and encoding not in ENCODINGS:
        refuse(f"must be one of {', '.join(ENCODINGS)}", "encoding")
    chosen = encoding if encoding and not content.startswith(_MARKS) else json.detect_encoding(content)
    try:
        return content.decode(chosen), []
    except UnicodeDecodeError as error:
        place = f"line {len(content[: error.start + 1].splitlines())}"
    if encoding or chosen != "utf-8":
        refuse(f"the text is not valid {ENCODINGS.get(chosen, chosen.upper().removesuffix('-SIG'))}", place)
    western, cyrillic = (content.decode(page, "replace") for page in ("cp1252", "cp1251"))
    may_be_cyrillic = not _NOT_CYRILLIC.search(cyrillic)
    if may_be_cyrillic and _CYRILLIC_WORD.search(cyrillic):
        return cyrillic, _notes(cyrillic, "cp1251")
    if not _NOT_WESTERN.search(western) and (_WESTERN_WORD.search(western) or western == cyrillic):
        return western, _notes(western, "cp1252")
    message = (
        f"the encoding is not clear: the text may read “{_example(western)}”, “{_example(cyrillic)}” or otherwise; "
        "choose the encoding, or save the file as “CSV UTF-8”"
    )
    raise InvalidInput([Fault(place, message)])


def _notes(text: str, encoding: str) -> list[str]:
    example = _example(text)
    return [f"Read as {ENCODINGS[encoding]}. If “{example}” looks wrong, choose another encoding."] if example else []


def _example(text: str) -> str:
    found = _FOREIGN_WORD.search(text)
    return found[0] if found else ""
