"""Codes of parts that are the same, or look it, and codes that we make up."""

from collections.abc import Collection, Iterable
from itertools import count

from designs.models import Part
from solver import limits
from solver.names import appearance, composed, difference

_LONGEST_ENDING = len(" (1000000)")


def stored_codes(codes: Iterable[str]) -> dict[str, str]:
    """For each of the codes that the catalogue has, its spelling there, which may store accents in another way."""
    codes = list(codes)
    found = Part.objects.filter(code__composed__in=set(map(composed, codes))).order_by("-pk")
    exact = list(found.values_list("code", flat=True))
    spellings = {composed(code): code for code in exact} | {code: code for code in exact if code != composed(code)}
    return {code: code if code in exact else spellings[composed(code)] for code in codes if composed(code) in spellings}


def look_alike_warnings(codes: Collection[str]) -> list[str]:
    """For parts that are about to get these codes, or just have. A spreadsheet also drops leading zeros."""

    def bare(code: str) -> str:
        return appearance(code).lstrip("0")

    if not codes:
        return []
    first = {bare(code): code for code in Part.objects.exclude(code__in=codes).values_list("code", flat=True)}
    return [
        f"The part “{code}” is not the same as “{other}”, though its code differs only "
        f"{difference(code, other) if appearance(code) == appearance(other) else 'by leading zeros'}."
        for code in codes
        if (other := first.setdefault(bare(code), code)) != code
    ]


def free_code(code: str, reserved: Collection[str]) -> str:
    """Such as `A (2)`, cut short where it would be too long."""
    alike = Part.objects.filter(code__composed__startswith=composed(code)[: limits.ID_LENGTH // 2 - _LONGEST_ENDING])
    taken = {composed(other) for other in (*reserved, *alike.values_list("code", flat=True))}
    numbered = (code[: limits.ID_LENGTH - len(f" ({number})")] + f" ({number})" for number in count(2))
    return next(free for free in numbered if composed(free) not in taken)
