"""At what volume the dearer and faster of two machines pays for itself."""

from dataclasses import dataclass

from django.utils.text import capfirst

from designs.common.numbers import figure
from designs.economics.costing import Costed
from designs.variants.analysis.machine import Analysis
from designs.variants.paces import cheapest_for_their_time
from solver import is_cheaper
from solver.appraisal.economics import break_even

MOST_RIVALS = 4


@dataclass(frozen=True)
class Payback:
    """Above `volume` parts a year, the `dearer` variant, by its id, makes them for less. `text` also says why not."""

    variants: tuple[int, int]
    text: str
    dearer: int | None = None
    volume: float | None = None


def paybacks_in_version(own: Costed) -> list[tuple[Costed, Payback]]:
    """Against the cheapest variant of its version, and the next few that are each faster than all cheaper ones."""
    front, found = cheapest_for_their_time(own.variant.version), []
    for variant in [each for each in front if each != own.variant][:MOST_RIVALS]:
        rival = Costed(variant, Analysis(own.analysis.problem, variant.load_design()), own.basis)
        if payback := payback_between(own, rival, (f"variant {own.variant.number}", f"variant {variant.number}")):
            found.append((rival, payback))
    return found


def payback_between(one: Costed | None, other: Costed | None, names: tuple[str, str]) -> Payback | None:
    """None unless both have a cost per part."""
    if not (one and other) or one.obstacle or other.obstacle:
        return None
    ids = one.variant.pk, other.variant.pk
    both = f"{names[0]} and {names[1]}"
    if one.currency != other.currency:
        return Payback(ids, f"{capfirst(both)} are priced in different currencies.")
    if any(one.made[part] * other.made.total() != other.made[part] * one.made.total() for part in one.made):
        return Payback(ids, f"{capfirst(both)} make different mixes of parts, so no one volume tells them apart.")
    pair = sorted(zip((one, other), names, strict=True), key=lambda each: _by_capital(each[0]))
    (cheap, cheap_name), (dear, dear_name) = pair
    if (volume := break_even(cheap.costing, dear.costing)) is not None:
        return Payback(ids, _when_it_pays(cheap, dear, cheap_name, dear_name, volume), dear.variant.pk, volume)
    if not any(map(is_cheaper, _by_capital(cheap), _by_capital(dear))):
        return Payback(ids, f"{capfirst(both)} cost the same at any volume.")
    return Payback(
        ids,
        f"{capfirst(dear_name)} never pays for itself against {cheap_name}: it is no cheaper to own or to run.",
        dear.variant.pk,
    )


def _by_capital(each: Costed) -> tuple[float, float]:
    return float(f"{each.costing.capital_per_year:.10g}"), each.costing.running_per_part


def _when_it_pays(cheap: Costed, dear: Costed, cheap_name: str, dear_name: str, volume: float) -> str:
    more = dear.costing.capital_per_year - cheap.costing.capital_per_year
    less = cheap.costing.running_per_part - dear.costing.running_per_part
    text = (
        f"{capfirst(dear_name)} pays for itself against {cheap_name} above {figure(volume, 0)} parts a year: "
        f"{figure(more)} more capital a year ÷ {figure(less, 6)} less to run for each part. "
        f"The plan is {figure(dear.costing.parts_per_year, 0)}."
    )
    if (most := cheap.most_per_year) is not None and most < volume:
        text += f" In the time available, {cheap_name} makes at most {figure(most, 0)}"
        text += f" and {dear_name} {figure(dear.most_per_year, 0)}."
    return text
