"""How pages, drawings and reports write figures."""

import math

# A comma would read as a decimal sign to half of our users.
THOUSANDS = "\N{NARROW NO-BREAK SPACE}"


def figure(value: float | str | None, decimals: int = 2) -> str:
    """Up to `decimals` places, and more where a small figure would otherwise read as zero. A dash for none."""
    if value is None or value == "":
        return "–"
    number = float(value)
    if 0 < abs(number) < 1:
        decimals = max(decimals, 1 - math.floor(math.log10(abs(number))))
    text = f"{number:,.{decimals}f}".replace(",", THOUSANDS)
    return text.rstrip("0").rstrip(".") if "." in text else text


def percent_of(value: float, whole: float) -> str:
    return f"{figure(100 * value / whole, 1)}{THOUSANDS}%" if whole else "–"
