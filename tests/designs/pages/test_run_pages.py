from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from designs.common.queues import ALL_QUEUES
from designs.models import Run, Worker
from designs.runs import stages
from solver import Explanation, Reason, Remedy
from tests.support.machines import WORKER, claim_next, finish, report, roomy_covers
from tests.support.repository import import_design


@pytest.fixture
def run(designer):
    return import_design(designer, roomy_covers()).runs.get()


@pytest.fixture
def failed_run(run):
    for _ in range(3):
        stages.give_back(claim_next(run), "The solver <b>crashed</b>.")
    return run


@pytest.fixture
def panel(pages_as, viewer, run):
    return lambda **query: pages_as(viewer).get(reverse("run-progress", args=[run.pk]), query)


def sign_on(seconds_ago=0):
    seen_at = timezone.now() - timedelta(seconds=seconds_ago)
    Worker.objects.create(name=WORKER, host="lathe", pid=1, queues=list(ALL_QUEUES), threads=1, seen_at=seen_at)


def test_a_waiting_user_is_told_why(panel, run):
    sign_on(seconds_ago=600)
    assert "No worker is alive" in panel().text
    Worker.objects.update(seen_at=timezone.now())
    assert "notice" not in panel().text
    run.stages.update(queued_at=timezone.now() - timedelta(minutes=1))
    assert "The queue cannot be reached" in panel().text
    run.stages.update(sent_at=timezone.now())
    assert "The workers are busy" in panel().text


def test_the_panel_announces_new_variants_once_and_stops_polling_at_the_end(panel, run):
    assert "HX-Trigger" not in panel()
    report(claim_next(run), 14, bound=10)
    response = panel()
    assert "variants-changed" in response["HX-Trigger"]
    assert [trace["y"] for trace in response.context["chart"]["data"]] == [[14, 14], [10, 10]]
    assert "HX-Trigger" not in panel(seen=response.context["variants_seen"])
    run.stages.update(state="queued")
    finish(run, 14)
    response = panel()
    assert response["HX-Retarget"] == "#run-panel"
    assert "hx-get" not in response.text
    assert "at most 40\N{NARROW NO-BREAK SPACE}% more" in response.text


def test_a_bound_is_never_rounded_up_to_the_cost(panel, run):
    finish(run, 14, lower_bound=13.999)
    assert "13.99" in panel().text.partition("Proved lower bound")[2].partition("</dd>")[0]


def test_nothing_found_reads_differently_from_impossible(panel, run):
    finish(run)
    assert "found no machine in the time" in panel().text
    explanation = Explanation(
        summary="Two rules clash.",
        conflict=[Reason(text="<i>bore</i> before tap", path=())],
        remedies=[Remedy(text="feasible with 7 positions", path=(), value=7, cost=21)],
    )
    Run.objects.update(status="infeasible", explanation=explanation.to_json())
    text = panel().text
    assert all(words in text for words in ("Two rules clash", "&lt;i&gt;bore", "Feasible with 7 positions"))


def test_a_designer_starts_and_cancels_a_run(pages_as, designer, run):
    client, url = pages_as(designer), reverse("run-start", args=[run.version_id])
    chosen = {"effort": "quick", "method": "mip", "seed": 5, "what_ifs": "on"}
    assert "seed" in client.post(url, chosen | {"seed": -1}).context["form"].errors
    for _click in range(2):
        assert client.post(url, chosen).url == run.design.get_absolute_url()
    started = Run.objects.first()
    assert (started.time_limit, started.method, started.seed, started.what_ifs) == (15, "mip", 5, True)
    assert "Cancelled by designer" in client.post(reverse("run-cancel", args=[run.pk]), follow=True).text
    assert len(client.get(reverse("run-list", args=[run.version_id])).context["page"]) == 2


def test_a_viewer_sees_no_buttons_and_may_press_none(pages_as, viewer, run):
    client = pages_as(viewer)
    assert "Cancel" not in client.get(run.get_absolute_url()).text
    actions = [("run-start", run.version_id), ("run-cancel", run.pk), ("run-retry", run.pk)]
    assert {client.post(reverse(name, args=[pk])).status_code for name, pk in actions} == {403}


def test_the_status_page_is_for_admins(pages_as, designer):
    assert pages_as(designer).get(reverse("status")).status_code == 403


def test_the_status_page_lists_workers_queues_and_failed_runs_to_retry(pages_as, admin, failed_run):
    client = pages_as(admin)
    text = client.get(reverse("status")).text
    assert "No worker is alive" in text
    assert "The solver &lt;b&gt;crashed" in text
    sign_on()
    client.post(reverse("run-retry", args=[failed_run.pk]))
    status = client.get(reverse("status")).context["status"]
    assert status.failed_runs == []
    assert [(queue.workers, queue.waiting) for queue in status.queues] == [(1, 0), (1, 1), (1, 0)]
    assert status.disk.database_bytes > 0
