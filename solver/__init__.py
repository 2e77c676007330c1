"""Design rotary transfer machines: read a problem, `solve` it, and `check` any design for it.

>>> problem = read_problem("two-covers.json")
>>> solution = solve(problem, Settings(time_limit=15))
>>> solution.status, solution.cost
('optimal', 14.0)
"""

from solver.checker import check, check_solution
from solver.checker.report import BatchTime, CostItem, Cut, Report
from solver.faults import Fault, InvalidInput
from solver.formats.files import load_problem, read_problem, read_solution
from solver.formats.validation import parse_problem, parse_solution
from solver.formats.warnings import problem_warnings
from solver.problem import (
    Batch,
    Costs,
    EquipmentPin,
    InstalledUnit,
    Machine,
    Operation,
    OperationPin,
    Orientation,
    OrientationPin,
    Part,
    Pins,
    Precedence,
    Problem,
    Rule,
    RuleKind,
    Times,
)
from solver.settings import EFFORT_SECONDS, Method, Settings
from solver.solution import Assignment, Design, Explanation, Reason, Remedy, Solution, Status, is_cheaper
from solver.stages import next_stage, run_stage, solution_of, solve, warm_up, with_proof
from solver.state import Progress, SearchState, Stage, StageRecord

__all__ = [
    "EFFORT_SECONDS",
    "Assignment",
    "Batch",
    "BatchTime",
    "CostItem",
    "Costs",
    "Cut",
    "Design",
    "EquipmentPin",
    "Explanation",
    "Fault",
    "InstalledUnit",
    "InvalidInput",
    "Machine",
    "Method",
    "Operation",
    "OperationPin",
    "Orientation",
    "OrientationPin",
    "Part",
    "Pins",
    "Precedence",
    "Problem",
    "Progress",
    "Reason",
    "Remedy",
    "Report",
    "Rule",
    "RuleKind",
    "SearchState",
    "Settings",
    "Solution",
    "Stage",
    "StageRecord",
    "Status",
    "Times",
    "check",
    "check_solution",
    "is_cheaper",
    "load_problem",
    "next_stage",
    "parse_problem",
    "parse_solution",
    "problem_warnings",
    "read_problem",
    "read_solution",
    "run_stage",
    "solution_of",
    "solve",
    "warm_up",
    "with_proof",
]
