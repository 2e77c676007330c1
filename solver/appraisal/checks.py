"""Which physical limits a design was checked against, and which not. No result may imply a check that was not made."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from solver.appraisal.wording import amount, counted, listed, seconds
from solver.checker.physical import StrayTools, on_one_axis, stray_tools
from solver.checker.report import Report
from solver.faults import Fault
from solver.problem import MACHINE_FIELDS, Operation, Problem

# Every pair of parts in every module can be one: hundreds of thousands on a large problem.
MOST_STRAYS_TOLD = 1000


@dataclass(frozen=True)
class Coverage:
    """Phrases to follow "Checked:" and "Not checked:". A limit that covers only some operations is in both."""

    checked: list[str]
    unchecked: list[str]
    never: str = (
        "Never checked: tool holders against the fixture and the part, and the depths that a shared tool reaches. "
        "All units are taken to be of one size, and thrust to be the same at any feed."
    )

    def __iter__(self) -> Iterator[str]:
        yield f"Checked: {'; '.join(self.checked)}."
        if self.unchecked:
            yield f"Not checked: {'; '.join(self.unchecked)}."
        yield self.never


@dataclass(frozen=True)
class ToolWarning:
    """A design made without `fixed_tooling` that would run one part's tools into another part of the batch."""

    headline: str
    advice: str
    cases: list[str]


def coverage_of(problem: Problem, report: Report) -> Coverage:
    """The limits that have no bearing on the design are left out."""
    machine, found = problem.machine, Coverage(["feeds, order, rules and output"], [])
    unset = []

    def note(name: str, limit: float | None, unit: str, lacks: Callable[[Operation], bool], lack: str) -> None:
        if limit is None:
            unset.append(name)
            return
        missing = sum(map(lacks, problem.operations))
        if missing < len(problem.operations):
            found.checked.append(f"{name} ({amount(limit, 2)} {unit})")
        if missing:
            found.unchecked.append(f"{name} for {counted(missing, 'operation')} without {lack}")

    note("spindle spacing", machine.spindle_spacing, "mm", lambda each: each.at is None, "a position")
    note("power", machine.max_power, "kW", lambda each: each.power is None, "a figure for it")
    note("thrust", machine.max_thrust, "N", lambda each: each.thrust is None, "a figure for it")
    if unset:
        found.unchecked.append(f"{listed(unset)}, for which the machine has no limit")
    _note_processes(problem, found)
    if any(len(set(batch.sequence) - {None}) > 1 for batch in problem.batches):
        is_safe = machine.fixed_tooling or not any(stray_tools(problem, report.cuts, report.batches))
        (found.checked if is_safe else found.unchecked).append("that no tool cuts another part of its batch")
    vertical_positions = sum(direction == "vertical" for _, direction in report.modules)
    if vertical_positions > 1 and machine.rigid_vertical_head:
        found.checked.append("one feed and stroke for the rigid vertical head")
    elif vertical_positions > 1:
        found.unchecked.append("whether the common vertical head can run at one feed")
    if not machine.one_side_per_unit:
        found.unchecked.append("that a unit faces only one side of a part")
    if machine.times.loading:
        found.checked.append(f"loading time ({seconds(machine.times.loading)})")
    else:
        found.unchecked.append("loading time")
    return found


def tool_warning(problem: Problem, report: Report) -> ToolWarning | None:
    found = () if problem.machine.fixed_tooling else stray_tools(problem, report.cuts, report.batches)
    strays = list(islice(found, MOST_STRAYS_TOLD))
    if not strays:
        return None
    strays.sort(key=lambda stray: not _is_certain(stray))
    modules = counted(len({stray.cut.place for stray in strays}), "module")
    modules = f"at least {modules}" if len(strays) == MOST_STRAYS_TOLD else modules
    verb = "would" if _is_certain(strays[0]) else "may"
    return ToolWarning(
        f"In {modules}, this machine {verb} run one part's tool into another part of its batch",
        "It was designed without fixed tooling, as if tools were changed between the parts of a batch.",
        [stray_in_words(stray) for stray in strays],
    )


def stray_in_words(stray: StrayTools) -> str:
    tools = listed([f"{each.id} ({each.tool})" if each.tool else each.id for each in stray.operations])
    subject = f"{stray.cut.place.capitalize()}: the {'tools' if stray.operations[1:] else 'tool'} of {tools}"
    words = f"{subject} would also advance on {stray.other_part} in batch {stray.batch}."
    doubt = (
        f" {stray.other_part} may need the same there, but no rule says so, and tool names or positions are missing."
    )
    return words if _is_certain(stray) else words + doubt


def limit_name(fault: Fault) -> str:
    """The machine's setting that a breach goes against, as its form names it. Empty for any other fault."""
    return next((field.label.title for field in MACHINE_FIELDS if ("machine", *field.path) == fault.path), "")


def _note_processes(problem: Problem, found: Coverage) -> None:
    separate = problem.machine.separate_processes
    unnamed = sum(not operation.process for operation in problem.operations)
    if not separate:
        found.unchecked.append("whether a process, such as tapping, needs a module of its own")
        return
    if unnamed < len(problem.operations):
        found.checked.append(f"modules of their own for {listed(separate)}")
    if unnamed:
        found.unchecked.append(f"whether {counted(unnamed, 'operation')} without a process may share a module")


def _is_certain(stray: StrayTools) -> bool:
    """Not if each tool could be one that the other part needs too, and only its name or its position is missing."""
    return not all(any(_may_be_twins(one, other) for other in stray.other_operations) for one in stray.operations)


def _may_be_twins(one: Operation, other: Operation) -> bool:
    same_tool = not (one.tool and other.tool) or one.tool == other.tool
    return one.side == other.side and same_tool and (not (one.at and other.at) or on_one_axis(one, other))
