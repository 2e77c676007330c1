"""The investment in a machine and the cost of a part, defined once. Amounts are in whole units of the currency."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Annotated

from pydantic import Field

from solver.fields import Amount, Number, Record
from solver.labels import Label, labelled_fields
from solver.problem import Problem
from solver.solution import is_cheaper

HOURS_IN_A_YEAR = 366 * 24
AMOUNT = "currency"  # the unit of a field that holds money


class Assumptions(Record):
    """Amounts are in whole units of the currency, whatever the scale of the equipment's prices."""

    base_machine: Annotated[
        Amount,
        Label(
            "Base machine", "Table, frame, controls and all else that every variant needs.", unit=AMOUNT, group="Prices"
        ),
    ] = 0
    fixture: Annotated[
        Amount, Label("Each fixture", "A fixture holds one kind of part.", unit=AMOUNT, group="Prices")
    ] = 0
    spindle: Annotated[
        Amount, Label("Each spindle", "On top of the price of its head.", unit=AMOUNT, group="Prices")
    ] = 0
    hourly_rate: Annotated[
        Amount,
        Label(
            "Hourly rate",
            "Labour, power and tools while it runs or is set up. No depreciation.",
            unit=AMOUNT,
            group="Use",
        ),
    ]
    outputs_per_year: Annotated[
        Number,
        Field(ge=0.001, le=1e6),
        Label("Outputs a year", "How often all batches are made: 12 if they are a month's.", group="Use"),
    ]
    years: Annotated[
        Number, Field(ge=0.1, le=100), Label("Years", "In which the investment is paid off.", group="Finance")
    ]
    interest: Annotated[Number, Field(ge=0, le=100), Label("Interest", "For each year.", unit="%", group="Finance")] = 0

    @property
    def annuity(self) -> float:
        """The share of an investment that is paid at the end of each year, with its interest."""
        rate = self.interest / 100
        paid_off = -math.expm1(-self.years * math.log1p(rate))
        return rate / paid_off if rate > 1e-12 else 1 / self.years


ASSUMPTION_FIELDS = labelled_fields(Assumptions)


@dataclass(frozen=True)
class Costing:
    """One output is `quantity` parts, above 0, in `hours`. A retrofit counts only what is new, and no base machine."""

    assumptions: Assumptions
    equipment: float
    fixture_count: int
    spindle_count: int
    quantity: int
    hours: float
    is_retrofit: bool = False

    @property
    def base_machine(self) -> float:
        return 0 if self.is_retrofit else self.assumptions.base_machine

    @property
    def fixtures(self) -> float:
        return self.fixture_count * self.assumptions.fixture

    @property
    def spindles(self) -> float:
        return self.spindle_count * self.assumptions.spindle

    @property
    def investment(self) -> float:
        return math.fsum([self.equipment, self.base_machine, self.fixtures, self.spindles])

    @property
    def capital_per_year(self) -> float:
        return self.investment * self.assumptions.annuity

    @property
    def hours_per_year(self) -> float:
        return self.hours * self.assumptions.outputs_per_year

    @property
    def running_per_year(self) -> float:
        return self.hours_per_year * self.assumptions.hourly_rate

    @property
    def parts_per_year(self) -> float:
        return self.quantity * self.assumptions.outputs_per_year

    @property
    def capital_per_part(self) -> float:
        return self.capital_per_year / self.parts_per_year

    @property
    def running_per_part(self) -> float:
        return self.running_per_year / self.parts_per_year

    @property
    def cost_per_part(self) -> float:
        return self.capital_per_part + self.running_per_part

    @property
    def overfills_the_year(self) -> bool:
        return self.hours_per_year > HOURS_IN_A_YEAR


def break_even(cheaper: Costing, dearer: Costing) -> float | None:
    """The parts a year above which `dearer` makes them for less. None unless it is dearer to own and cheaper to run."""
    costs_more = is_cheaper(cheaper.capital_per_year, dearer.capital_per_year)
    if not (costs_more and is_cheaper(dearer.running_per_part, cheaper.running_per_part)):
        return None
    return (dearer.capital_per_year - cheaper.capital_per_year) / (cheaper.running_per_part - dearer.running_per_part)


def fixtures_by_part(problem: Problem) -> Counter[str]:
    """For each part, the most of the table's fixtures that it takes in any one batch."""
    on_the_table, most = problem.machine.positions + 1, Counter[str]()
    for batch in problem.batches:
        # Places of the sequence that are equal modulo this come to the same fixtures.
        groups = math.gcd(len(batch.sequence), on_the_table)
        taken = defaultdict(set)
        for place, part in enumerate(batch.sequence):
            if part is not None:
                taken[part].add(place % groups)
        most |= Counter({part: len(own) * on_the_table // groups for part, own in taken.items()})
    return most
