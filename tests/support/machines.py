"""Valid designs of known cost, and a way to play a worker's part by hand."""

from designs.runs import stages
from solver import Assignment, Design, Progress, SearchState, Solution, StageRecord, check
from tests.support.repository import two_covers

WORKER = "a worker"


def roomy_covers(available_time=1000):
    """The worked example with a third position and time to spare, so that it has machines of several costs."""
    problem = two_covers()
    problem["machine"]["positions"] = 3
    return problem | {"available_time": available_time}


def machine(cost, vertical_at=1):
    """For `roomy_covers`. 12: four spindle heads; 14: a horizontal turret; 20: two turrets."""
    drill, chamfer, tap = [(1, 1), (2, 1), (3, 1)] if cost == 12 else [(2, 1), (2, 2), (2, 3)]
    horizontal = {"A-drill": drill, "B-drill": drill, "A-chamfer": chamfer, "A-tap": tap}
    bore, deep = (vertical_at, 1), (vertical_at, 2 if cost == 20 else 1)
    vertical = {"A-bore": bore, "B-deep": deep, "B-wide": deep}
    return Design(
        orientations={"A": "top-up", "B": "top-up"},
        assignments=[
            Assignment(operation=operation, position=position, direction=direction, module=module)
            for direction, places in (("horizontal", horizontal), ("vertical", vertical))
            for operation, (position, module) in places.items()
        ],
    )


def faster_machine():
    """For `roomy_covers`, at 15. With chamfer and tap in one turret, nothing cuts while position 1 is empty."""
    rows = [row.replace(position=2, module=2) if row.operation == "A-tap" else row for row in machine(12).assignments]
    return machine(12).replace(assignments=tuple(rows))


def five_holes():
    """Long holes take fast feeds and short ones slow, so each further head saves time."""
    holes = [{"id": f"hole {n}", "side": "front", "stroke": 8 * n, "feed": [1, 16 * n]} for n in (4, 5, 6, 8, 10)]
    part = {"id": "A", "sides": ["front"], "orientations": [{"id": "flat", "vertical": None}], "operations": holes}
    batch = {"id": "all", "sequence": ["A"], "repeats": 100, "setup_time": 15}
    problem = roomy_covers(130) | {"parts": [part], "batches": [batch], "precedence": [], "rules": [], "pins": {}}
    problem["machine"]["max_turret_modules"] = 1
    return problem


def solution(version, design, **keys):
    report = check(version.load_problem(), design)
    return Solution.of(design, report.cost, report.total_time, **keys)


def claim_next(run, worker=WORKER):
    return stages.claim(run.stages.filter(state="queued").first().pk, worker)


def report(stage, cost=None, bound=None, seconds=1):
    version = stage.run.version
    found = solution(version, machine(cost)) if cost else None
    event = Progress(stage=stage.name, seconds=seconds, best_cost=cost, lower_bound=bound, found=found)
    stages.report(stage, version.load_problem(), [event])


def complete(stage, cost=None, **outcome):
    """End the stage after one second, with the `machine` of that cost."""
    version, before = stage.run.version, SearchState.from_json(stage.search_state)
    found = SearchState(population=[solution(version, machine(cost))] if cost else [])
    record = StageRecord(name=stage.name, seconds=1, best_cost=cost)
    after = before.merged(found).replace(
        **{"seconds": before.seconds + 1, "stages": (*before.stages, record), **outcome}
    )
    stages.complete(stage, version.load_problem(), after)


def finish(run, cost=None, **outcome):
    """Play every stage that is left, each with the same outcome."""
    run.refresh_from_db()
    while run.is_active:
        complete(claim_next(run), cost, **outcome)
        run.refresh_from_db()
    return run
