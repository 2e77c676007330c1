"""A variant's investment and cost per part, with the arithmetic by which a reader can check them."""

from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from designs.common.numbers import figure
from designs.economics.assumptions import Basis
from designs.models import Variant
from designs.variants.analysis.machine import Analysis
from designs.variants.analysis.modules import modules_of
from designs.versions.built_machine import built_machine_of
from designs.versions.parts import revisions_of
from solver.appraisal.economics import Costing, fixtures_by_part
from solver.appraisal.pace import quantities
from solver.appraisal.retrofit import EquipmentChanges
from solver.appraisal.wording import counted

PER_PART_DECIMALS = 4
PROOF_IS_OF_EQUIPMENT = "“Proved cheapest” speaks of equipment alone: another machine may make a part for less."
RETROFIT_IS_NEW_SPENDING = (
    "A retrofit counts new spending only: not the machine that exists, and no retooling of its modules."
)


@dataclass(frozen=True)
class Line:
    item: str
    working: str
    amount: float
    decimals: int = 2
    is_result: bool = False


@dataclass(frozen=True)
class Costed:
    """One variant under one revision of the assumptions. With an `obstacle`, it has no figures."""

    variant: Variant
    analysis: Analysis
    basis: Basis
    proof_note = PROOF_IS_OF_EQUIPMENT

    @property
    def currency(self) -> str:
        return self.basis.revision.currency

    @cached_property
    def made(self) -> Counter[str]:
        return sum(map(quantities, self.analysis.problem.batches), Counter[str]())

    @property
    def obstacle(self) -> str:
        own = self.variant.version.currency
        if own != self.currency:
            theirs, own = self.currency or "no currency", own or "no currency"
            return f"The assumptions are in {theirs} and this version's prices in {own}, so they cannot be added up."
        return "" if self.made else "No batch of this version makes a part, so there is no cost per part."

    @cached_property
    def costing(self) -> Costing:
        analysis = self.analysis
        return Costing(
            self.basis.revision.load(),
            equipment=analysis.cost * (self.variant.version.cost_scale or 1),
            fixture_count=(fixtures_by_part(analysis.problem) - self._fixtures_at_hand()).total(),
            spindle_count=self._spindles_to_buy(),
            quantity=self.made.total(),
            hours=analysis.total_time / 60,
            is_retrofit=bool(analysis.problem.installed),
        )

    @property
    def most_per_year(self) -> float | None:
        """The parts that the time available would allow."""
        pace = self.analysis.pace
        return self.costing.parts_per_year * pace.allowed_time / pace.running_time if pace else None

    @property
    def cautions(self) -> list[str]:
        told = [RETROFIT_IS_NEW_SPENDING] if self.costing.is_retrofit else []
        if self.costing.overfills_the_year:
            hours = figure(self.costing.hours_per_year, 0)
            told.append(f"The machine would run {hours} hours, more than a year has. Check the outputs a year.")
        if self.analysis.misses_output:
            told.append("This machine misses the output. The figures count all the hours that it would need.")
        return told

    @property
    def notes(self) -> list[str]:
        return [*self.cautions, *filter(None, [self.basis.note]), self.proof_note]

    @property
    def investment_name(self) -> str:
        return "New investment" if self.costing.is_retrofit else "Investment"

    def lines(self) -> list[Line]:
        return [*self.investment_lines(), *self.part_lines()]

    def investment_lines(self) -> list[Line]:
        costing, scale = self.costing, self.variant.version.cost_scale or 1
        given, new = costing.assumptions, "new " if costing.is_retrofit else ""
        scaled = f"{figure(self.analysis.cost, 6)} × {figure(scale, 6)}" if scale != 1 else ""
        fixtures, spindles = counted(costing.fixture_count, f"{new}fixture"), counted(costing.spindle_count, "spindle")
        return [
            Line("Equipment to buy" if new else "Equipment", scaled, costing.equipment),
            Line("Base machine", "it exists already" if new else "", costing.base_machine),
            Line("Fixtures", f"{fixtures} × {figure(given.fixture)}", costing.fixtures),
            Line(
                "Spindles", f"{spindles}{' in new modules' if new else ''} × {figure(given.spindle)}", costing.spindles
            ),
            Line(self.investment_name, "", costing.investment, is_result=True),
        ]

    def part_lines(self) -> list[Line]:
        costing, given = self.costing, self.costing.assumptions
        times, years, growth = figure(given.outputs_per_year, 6), figure(given.years), 1 + given.interest / 100
        annuity = f"{figure(growth - 1, 6)} ÷ (1 − 1 ÷ {figure(growth, 6)}^{years})" if growth > 1 else f"1 ÷ {years}"
        capital, running = figure(costing.capital_per_year), figure(costing.running_per_year)
        return [
            Line("Yearly share of the investment", annuity, given.annuity, 6),
            Line(
                "Capital a year", f"{figure(costing.investment)} × {figure(given.annuity, 6)}", costing.capital_per_year
            ),
            Line("Hours a year", f"{figure(self.analysis.total_time)} min ÷ 60 × {times}", costing.hours_per_year),
            Line(
                "Running a year",
                f"{figure(costing.hours_per_year)} h × {figure(given.hourly_rate)}",
                costing.running_per_year,
            ),
            Line("Parts a year", f"{figure(costing.quantity)} × {times}", costing.parts_per_year),
            Line(
                "Cost per part",
                f"({capital} + {running}) ÷ {figure(costing.parts_per_year)}",
                costing.cost_per_part,
                PER_PART_DECIMALS,
                is_result=True,
            ),
        ]

    def batch_lines(self) -> list[Line]:
        """Of several batches, each bears the cost by its share of the time."""
        costing, total_time = self.costing, self.analysis.total_time
        of_one_output = costing.cost_per_part * costing.quantity
        lines = [
            Line(
                batch.id,
                f"{figure(of_one_output)} × {figure(timed.time)} ÷ {figure(total_time)} min ÷ {counted(made, 'part')}",
                of_one_output * timed.time / total_time / made,
                PER_PART_DECIMALS,
            )
            for batch, timed in self.analysis.batches
            if (made := quantities(batch).total()) and total_time
        ]
        return lines if len(lines) > 1 else []

    def _fixtures_at_hand(self) -> Counter[str]:
        """Those of the built machine, for parts that are clamped as they were."""
        version = self.variant.version
        if not (built := built_machine_of(version)):
            return Counter()
        had, clamped = fixtures_by_part(built.version.load_problem()), built.variant.layout["orientations"]
        namesakes, now = built.namesakes(revisions_of(version)), self.analysis.design.orientations
        return Counter({part: had[former] for part, former in namesakes.items() if now[part] == clamped[former]})

    def _spindles_to_buy(self) -> int:
        changes = EquipmentChanges(self.analysis.problem.installed, self.analysis.report.cost_items)
        modules = modules_of(self.analysis)
        return sum(len(each.spindles) for each in modules if changes.is_bought(each.place.unit, each.place.module))


def costed(variant: Variant, analysis: Analysis, basis: Basis | None) -> Costed | None:
    return Costed(variant, analysis, basis) if basis else None
