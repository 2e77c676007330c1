"""What a cell's number format shows besides the number, in Excel's notation."""

import re
from functools import lru_cache

LONGEST_FORMAT = 255

# Those that a workbook names by their number alone. The ranges are dates and times, also of East Asian versions.
_BUILT_IN = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?"}
_BUILT_IN |= {13: "# ??/??", 48: "##0.0E+0", 49: "@"}
_BUILT_IN |= dict.fromkeys((*range(5, 9), *range(37, 45)), "#,##0.00")
_BUILT_IN |= dict.fromkeys((*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)), "yyyy-mm-dd")

_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"?|\\(?P<escaped>.)|\[\$(?P<currency>[^\]-]*)[^\]]*\]|\[(?P<elapsed>h+|m+|s+)\]'
    r"|\[[^\]]*\]|[_*].|general|standard|e[-+]|(?P<end>;)|(?P<date>[dmyhs])|[0-9#?.,/@]|(?P<plain>.)",
    re.IGNORECASE | re.DOTALL,
)


def format_code(number: int, custom: dict[int, str]) -> str:
    return (custom.get(number) or _BUILT_IN.get(number, "General"))[:LONGEST_FORMAT]


@lru_cache(maxsize=1024)
def shows_date(code: str) -> bool:
    """Letters after the digits are no date: programs other than Excel write `0.0 mm` without quotes."""
    tokens = _first_section(code)
    first = next((token for token in tokens if token["date"] or token["elapsed"] or token[0] in "0#?"), None)
    return bool(first and (first["date"] or first["elapsed"]))


@lru_cache(maxsize=1024)
def literal_text(code: str) -> str:
    """The text around a positive number: `0.0 "in"` shows a unit that the value does not hold."""
    pieces = (
        token["quoted"] or token["escaped"] or token["currency"] or token["date"] or token["plain"] or _slash(token)
        for token in _first_section(code)
    )
    return " ".join("".join(pieces).split())


def _slash(token: re.Match[str]) -> str:
    """That of a unit such as mm/s, but not that of a fraction."""
    return "/" if token[0] == "/" and token.string[token.start() - 1] not in "0#?" else ""


def _first_section(code: str) -> list[re.Match[str]]:
    tokens = list(_TOKEN.finditer(code))
    return tokens[: next((index for index, token in enumerate(tokens) if token["end"]), len(tokens))]
