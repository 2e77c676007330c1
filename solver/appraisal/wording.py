"""Figures and lists within a sentence."""

import math
from collections.abc import Sequence

# A comma would read as a decimal sign to half of our users.
THOUSANDS = "\N{NARROW NO-BREAK SPACE}"
LONGEST_IN_SECONDS = 5  # minutes
SMALLEST_IN_FULL = 1e-12


def amount(value: float, decimals: int = 1) -> str:
    """Up to `decimals` places, and more where a small figure would otherwise read as zero."""
    if 0 < abs(value) < SMALLEST_IN_FULL:
        return f"{value:.2g}"
    if 0 < abs(value) < 1:
        decimals = max(decimals, 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}".replace(",", THOUSANDS)
    return text.rstrip("0").rstrip(".") if "." in text else text


def seconds(minutes: float) -> str:
    return f"{amount(60 * minutes)} s"


def duration(minutes: float) -> str:
    """Short times in seconds, and long ones in minutes."""
    return seconds(minutes) if abs(minutes) < LONGEST_IN_SECONDS else f"{amount(minutes)} min"


def counted(count: int, noun: str) -> str:
    return f"{amount(count)} {noun}{'' if count == 1 else 's'}"


def listed(names: Sequence[str], most: int = 4) -> str:
    """Such as "a, b and c", or "a, b, c and 5 more"."""
    shown = [*names[: most - 1], f"{len(names) - most + 1} more"] if len(names) > most else names
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))
