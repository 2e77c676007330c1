"""The cost per part of variants side by side. The first is the one that the others are measured by."""

from collections.abc import Sequence
from dataclasses import dataclass

from designs.economics.assumptions import newest_basis
from designs.economics.costing import PROOF_IS_OF_EQUIPMENT, Costed, Line, costed
from designs.economics.payback import Payback, payback_between
from designs.variants.comparison import Compared


@dataclass(frozen=True)
class CostComparison:
    """Both lists have an entry for each variant. A payback is against the first."""

    variants: list[Costed | None]
    paybacks: list[Payback | None]
    proof_note = PROOF_IS_OF_EQUIPMENT

    @property
    def figured(self) -> list[Costed | None]:
        return [each if each and not each.obstacle else None for each in self.variants]

    @property
    def cautions(self) -> list[str]:
        figured = [each for each in self.figured if each]
        told = [caution for each in figured for caution in each.cautions]
        if len({each.costing.is_retrofit for each in figured}) > 1:
            told.insert(0, "This sets a retrofit's new spending against a whole machine's investment.")
        if len({each.costing.assumptions for each in figured}) > 1:
            told.insert(0, "These designs have different assumptions.")
        return list(dict.fromkeys(told))

    def rows(self) -> list[tuple[str, list[Line | None], bool]]:
        """Each item, its line for each variant, and whether it is a result."""
        tables = [each.lines() if each else [] for each in self.figured]
        rows = []
        for index in range(max(map(len, tables))):
            lines = [table[index] if table else None for table in tables]
            items = dict.fromkeys(line.item for line in lines if line)
            rows.append((" / ".join(items), lines, any(line and line.is_result for line in lines)))
        return rows


def compare_costs(compared: Sequence[Compared], names: Sequence[str]) -> CostComparison | None:
    """By the newest assumptions, also for a variant that was submitted with others, so that like meets like."""
    bases = {design: newest_basis(design) for design in {each.variant.design_id for each in compared}}
    first, *others = [costed(each.variant, each.analysis, bases[each.variant.design_id]) for each in compared]
    paybacks = [payback_between(first, other, (names[0], name)) for other, name in zip(others, names[1:], strict=True)]
    return CostComparison([first, *others], [None, *paybacks]) if any(bases.values()) else None
