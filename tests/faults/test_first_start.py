from django.urls import reverse

from designs.models import Worker
from tests.faults.steps import assert_finishes_whole, begin
from tests.support.product import eventually


def test_a_run_does_not_give_up_while_the_solver_is_being_compiled(workers, faults, designer, pages_as):
    faults.add("cold", problem="cache")  # Nothing is proved until it is warm.
    workers.start(RTM_LOG_LEVEL="info", RTM_LEASE_SECONDS="8")
    eventually(Worker.objects.filter(compiling=True).exists, "the compiler")
    run = begin(designer)
    eventually(lambda: "waits for the compiler" in workers.log.read_text(), "the run to wait")
    assert "being prepared" in pages_as(designer).get(reverse("run-progress", args=[run.pk])).text
    faults.remove("cold", problem="cache")
    assert_finishes_whole(run)
