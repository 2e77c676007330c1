"""A design as a retrofit: what to buy, which modules to retool, and what is left unused."""

import math
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import solver
from designs.variants.analysis.machine import Analysis, Place
from designs.variants.analysis.modules import Module, Spindle, Tool, modules_of
from designs.variants.analysis.sheets import tied_operations
from designs.versions.built_machine import Before, before_retrofit
from solver.appraisal.retrofit import RETOOLING_IS_NOT_PRICED, TOOLS_ARE_UNKNOWN, EquipmentChanges
from solver.appraisal.wording import counted, listed
from solver.checker.physical import SAME_AXIS

State = Literal["new", "retool", "unchanged", "unknown"]
STATE_TITLES: dict[State, str] = {
    "new": "To buy",
    "retool": "To retool",
    "unchanged": "As built",
    "unknown": "Installed",
}
MOST_TOOLS_TOLD = 8


@dataclass(frozen=True)
class ModuleWork:
    """What must be done to a module. `number` is that of its sheet; `fit` and `remove` name tools."""

    number: int
    place: Place
    name: str
    state: State
    fit: list[str]
    remove: list[str]

    def __str__(self) -> str:
        return f"{self.title}. {self.detail}"

    @property
    def title(self) -> str:
        return STATE_TITLES[self.state]

    @property
    def detail(self) -> str:
        if self.state == "retool":
            steps = (("Take out", self.remove), ("Fit", self.fit))
            return " ".join(f"{verb} {listed(tools, MOST_TOOLS_TOLD)}." for verb, tools in steps if tools)
        if self.state == "new":
            return "The machine as built does not have this module."
        return "It keeps its tools." if self.state == "unchanged" else "The tools that it has today are not known."


def retrofit_of(analysis: Analysis) -> "Retrofit | None":
    """None for a new machine."""
    if not analysis.problem.installed:
        return None
    return Retrofit(analysis, before_retrofit(analysis.version) if analysis.version else None)


def work_by_module(analysis: Analysis) -> dict[Place, ModuleWork]:
    """Empty for a new machine."""
    retrofit = retrofit_of(analysis)
    return {module.place: module for module in retrofit.modules} if retrofit else {}


class Retrofit:
    """Without a `built` machine, only the equipment is known, and not its tools or where the parts were."""

    def __init__(self, analysis: Analysis, built: Before | None) -> None:
        self.analysis, self.built = analysis, built
        self.equipment = EquipmentChanges(analysis.problem.installed, analysis.report.cost_items)

    @property
    def fits(self) -> bool:
        """Whether it meets the output, with nothing to buy."""
        return self.analysis.report.valid and not self.equipment.to_buy and not self._other_table

    @property
    def headline(self) -> str:
        retooled = counted(len(self.to_retool), "module")
        if self.fits:
            return "Fits as it is" + (f", with {retooled} to retool" if self.to_retool else "")
        if not self.analysis.report.valid:
            return "Does not meet this version's output and rules"
        if self._other_table:
            return "Another table is needed"
        to_buy = f"{counted(len(self.equipment.to_buy), 'item')} to buy"
        return to_buy + (f" and {retooled} to retool" if self.to_retool else "")

    @cached_property
    def modules(self) -> list[ModuleWork]:
        """All, in the order of their sheets."""
        tooling = _ToolComparison(self.analysis, self.built) if self.built else None
        found = []
        for number, module in enumerate(modules_of(self.analysis), 1):
            fit, remove = tooling.changes(module) if tooling else ([], [])
            state: State = "unknown" if tooling is None else "retool" if fit or remove else "unchanged"
            if self.equipment.is_bought(module.place.unit, module.place.module):
                state, fit, remove = "new", [], []
            found.append(ModuleWork(number, module.place, module.name, state, fit, remove))
        return found

    @property
    def to_retool(self) -> list[ModuleWork]:
        return [module for module in self.modules if module.state == "retool"]

    @property
    def moved(self) -> list[str] | None:
        """The operations of the built machine that are now in another place."""
        return self.analysis.design.moved_from(self.built.design) if self.built else None

    @property
    def parts_to_clamp(self) -> list[str]:
        """Those that are new to the machine, or are turned."""
        now = self.analysis.design.orientations
        return [part for part in now if self.built and self.built.design.orientations.get(part) != now[part]]

    @property
    def notes(self) -> list[str]:
        if self.built is None:
            return [TOOLS_ARE_UNKNOWN]
        notes = [f"Operations that move: {len(self.moved or ())} of {len(self.built.design.assignments)}."]
        if parts := self.parts_to_clamp:
            notes.append(f"New fixtures are needed for {listed(parts, 12)}.")
        if self._other_table:
            now, before = len(self.analysis.positions), self.built.variant.version.problem["machine"]["positions"]
            notes.append(f"This needs a table of {now} positions, and the machine has {before}. That is not priced.")
        return [*notes, RETOOLING_IS_NOT_PRICED]

    @property
    def _other_table(self) -> bool:
        before = self.built.variant.version.problem["machine"]["positions"] if self.built else None
        return before not in (None, len(self.analysis.positions))


class _ToolComparison:
    def __init__(self, analysis: Analysis, built: Before) -> None:
        self.names, self.ties = built.operation_names, tied_operations(analysis.problem, "same_spindle")
        self.built_spindles = {module.place: module.spindles for module in modules_of(Analysis.of(built.variant))}

    def changes(self, module: Module) -> tuple[list[str], list[str]]:
        """The tools to fit, and those to take out."""
        old, new = (_tools(spindles) for spindles in (self.built_spindles.get(module.place, []), module.spindles))
        same = {(i, k) for i, was in enumerate(old) for k, now in enumerate(new) if self._is_same(was, now)}
        return _lacking(new, {k for _, k in same}), _lacking(old, {i for i, _ in same})

    def _is_same(self, old: tuple[Spindle, Tool], new: tuple[Spindle, Tool]) -> bool:
        """The same tool on the same axis. Where either is not known, only the same operation is sure to be."""
        (here, was), (there, now) = old, new
        if here.at and there.at and math.dist(here.at, there.at) > SAME_AXIS:
            return False
        if here.at and there.at and was.is_named and now.is_named:
            return (was.name, here.view) == (now.name, there.view)
        served = [each for each in was.operations if each.id in self.names]
        return len(was.operations) == len(now.operations) and all(
            any(self.names[before.id] in self.ties[each.id] and self._cuts_alike(before, each) for before in served)
            for each in now.operations
        )

    def _cuts_alike(self, before: solver.Operation, now: solver.Operation) -> bool:
        """Another operation on its spindle shares its tool by rule. The operation itself may have been revised."""
        keys = ("side", "tool", "diameter", "process")
        return self.names[before.id] != now.id or all(getattr(before, key) == getattr(now, key) for key in keys)


def _tools(spindles: list[Spindle]) -> list[tuple[Spindle, Tool]]:
    return [(spindle, tool) for spindle in spindles for tool in spindle.tools]


def _lacking(tools: list[tuple[Spindle, Tool]], matched: set[int]) -> list[str]:
    """A tool that several parts share counts once, and is there if it is for any of them."""
    keys = [(spindle.number, tool.name if tool.is_named else f"the tool for {tool.name}") for spindle, tool in tools]
    present = {keys[index] for index in matched}
    counts = Counter(name for _, name in dict.fromkeys(key for key in keys if key not in present))
    return [name if count == 1 else f"{count} × {name}" for name, count in counts.items()]
