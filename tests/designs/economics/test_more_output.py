"""The search for other outputs, with the real solver in a worker's place."""

import pytest
from django.urls import reverse

import solver
from designs import signals
from designs.common.errors import Conflict, Invalid
from designs.economics.more_output import search_of, start_search, stop_search
from designs.models import Run, RunStage, Variant
from designs.runs import stages
from designs.variants.storing import store_variant
from designs.versions.saving import archive_design
from solver.appraisal.output_steps import PERCENTS
from tests.solver.tiny import every_design
from tests.support.machines import WORKER, faster_machine, finish, five_holes, machine, roomy_covers, solution
from tests.support.repository import import_design


@pytest.fixture
def variant(designer):
    """Proved cheapest, with little time to spare."""
    version = import_design(designer, roomy_covers(available_time=260)).latest_version
    return finish(version.runs.get(), 12, lower_bound=12).best_variant


def claim():
    waiting = RunStage.objects.filter(state="queued").first()
    return waiting and stages.claim(waiting.pk, WORKER)


def work(most=1000):
    for _ in range(most):
        if not (stage := claim()):
            return
        problem, settings = stage.run.load_problem(), solver.Settings.from_json(stage.run.settings).replace(threads=1)
        state = solver.SearchState.from_json(stage.search_state)
        stages.complete(stage, problem, solver.run_stage(problem, settings, state, stage.name))


@pytest.mark.parametrize("upgrade", [False, True])
def test_the_steps_are_those_of_exhaustive_search_and_leave_the_version_alone(designer, upgrade, api_as, pages_as):
    problem = five_holes()
    version = import_design(designer, problem).latest_version
    work()
    variant, before, ended = version.variants.best(), [list(each.objects.values()) for each in (Run, Variant)], []

    def listen(run, **_):
        ended.append(run)

    signals.run_ended.connect(listen)
    start_search(designer, variant, upgrade=upgrade)
    work()
    assert ([list(each.objects.values()) for each in (Run, Variant)], ended) == (before, [])
    assert len(search_of(variant, upgrade=upgrade).runs) < len(PERCENTS) / 2

    api, address = api_as(designer), f"/api/v1/variants/{variant.pk}/"
    steps = api.get(f"{address}output/").json()["upgrades" if upgrade else "machines"]["steps"]
    assert len(steps) > 2 and all(step["proved"] for step in steps)
    heads = {row["position"] for row in variant.layout["assignments"] if upgrade}
    installed = [{"position": position, "direction": "horizontal", "modules": 1} for position in heads]
    outcomes = list(every_design(problem | {"installed": installed}))
    for percent in PERCENTS:
        [step] = [step for step in steps if step["first"] <= percent <= step["last"]]
        costs = [each.cost for each in outcomes if 15 + (each.time - 15) * percent / 100 <= 130]
        assert step["cost"] == min(costs, default=None), percent

    other = search_of(variant, upgrade=not upgrade).known.steps()[-1]
    assert (other.first, other.machine, other.is_proved) == (steps[-1]["first"], None, True)

    for step in (step for step in steps if step["run"]):
        given = api.get(f"{address}output-machine/", {"run": step["run"]}).json()
        report = solver.check(solver.parse_problem(given["problem"]), solver.parse_solution(given["solution"]).design)
        assert (report.valid, report.cost) == (True, step["cost"])
        assert api.get(f"/api/v1/runs/{step['run']}/").status_code == 404
        page = pages_as(designer).get(reverse("output-machine", args=[variant.pk, step["run"]])).text
        assert "cannot be approved" in page and "Submit" not in page
        assert ("misses the present output" in page) == (step["last"] < 100)


def test_the_extra_hours_by_hand(designer, api_as):
    problem = roomy_covers(available_time=300)
    problem["batches"][0]["setup_time"] = 20
    variant = store_variant(None, import_design(designer, problem).latest_version, machine(12))
    api, address = api_as(designer), f"/api/v1/variants/{variant.pk}/output/"
    assert api.get(address).json()["extra_hours"] == pytest.approx(((variant.total_time - 20) * 1.3 + 20 - 300) / 60)
    assert api.get(address, {"rise": 5}).json()["extra_hours"] == 0
    assert api.get(address, {"rise": 101}).status_code == 400


def test_a_faster_variant_answers_before_any_search(designer, variant, api_as):
    faster = store_variant(designer, variant.version, faster_machine())
    answer = api_as(designer).get(f"/api/v1/variants/{variant.pk}/output/", {"rise": 20}).json()["machines"]["answer"]
    assert (answer["variant"], answer["cost"], answer["proved"], answer["lower_bound"]) == (faster.pk, 15, False, 12)


def test_asking_twice_stopping_and_going_on(designer, variant, pages_as):
    pages, action = pages_as(designer), reverse("output-search", args=[variant.pk])
    for _ in range(2):
        page = pages.post(action, {"of": "machines", "rise": 20}, follow=True)
    assert (len(search_of(variant, upgrade=False).runs), "No worker is alive" in page.text) == (1, True)
    assert "What if volume rises 20 %?" in page.text
    stop_search(designer, variant, upgrade=False)
    assert (claim(), search_of(variant, upgrade=False).is_active) == (None, False)
    start_search(designer, variant, upgrade=False)
    archive_design(designer, variant.design)
    work()
    assert [each.run.state for each in search_of(variant, upgrade=False).runs] == ["cancelled", "finished"]
    with pytest.raises(Conflict, match="archived"):
        start_search(designer, variant, upgrade=False)


def test_what_is_not_proved_says_so_and_is_searched_again_only_with_more_effort(designer, variant, pages_as):
    start_search(designer, variant, upgrade=False)
    while stage := claim():
        stages.complete(stage, stage.run.load_problem(), solver.SearchState(seconds=15))
    search = search_of(variant, upgrade=False)
    assert [(step.first, step.last, step.is_proved) for step in search.known.steps()] == [
        (50, 95, False),
        (100, 110, True),
        (115, 200, False),
    ]
    page = pages_as(designer).get(reverse("variant-output", args=[variant.pk])).text
    assert "Not proved cheapest" in page and "None found, and not proved impossible; none costs less than 12" in page
    start_search(designer, variant, upgrade=False)
    assert claim() is None
    start_search(designer, variant, upgrade=False, effort="normal")
    assert claim().run.time_limit == 120


def test_a_design_that_misses_its_output_is_refused_and_a_failure_ends_the_search(designer, variant, settings):
    settings.RTM_MAX_ATTEMPTS = 1
    start_search(designer, variant, upgrade=False)
    stage, too_slow = claim(), solver.SearchState(population=[solution(variant.version, machine(12))])
    with pytest.raises(Invalid):
        stages.complete(stage, stage.run.load_problem(), too_slow)
    stages.give_back(stage, "It broke.")
    assert (claim(), search_of(variant, upgrade=False).last.run.state) == (None, "failed")
