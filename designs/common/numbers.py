"""How pages, drawings and reports write figures."""

from solver.appraisal import wording
from solver.appraisal.wording import THOUSANDS

LARGEST_PERCENT = 1_000_000
HUGE_PERCENT = f"over {wording.amount(LARGEST_PERCENT)}{THOUSANDS}%"


def figure(value: float | str | None, decimals: int = 2) -> str:
    """Up to `decimals` places, and more where a small figure would otherwise read as zero. A dash for none."""
    return "–" if value is None or value == "" else wording.amount(float(value), decimals)


def seconds(minutes: float | str | None, decimals: int = 1) -> str:
    """The figure alone, for a column that names the unit."""
    return figure(None if minutes is None or minutes == "" else 60 * float(minutes), decimals)


def percent_of(value: float, whole: float) -> str:
    if not whole:
        return "–"
    percent = 100 * value / whole
    return HUGE_PERCENT if percent > LARGEST_PERCENT else f"{figure(percent, 1)}{THOUSANDS}%"
