"""The pages of runs."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe
from django_htmx.http import reswap, retarget, trigger_client_event

from designs.accounts.roles import require_role
from designs.common.errors import Invalid
from designs.models import Role, Run, Version
from designs.models.runs import ACTIVE_STATES
from designs.pages.common.helpers import SignedInRequest, add_faults, page_of
from designs.pages.runs.forms import RunForm
from designs.pages.runs.progress import progress_context
from designs.runs import starting

RUNS = Run.objects.select_related("design", "version", "started_by").defer("version__problem")


@require_safe
def run_detail(request: SignedInRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(RUNS, pk=pk)
    return render(request, "runs/detail.html", {"version": run.version, **progress_context(run)})


@require_safe
def run_list(request: SignedInRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(Version.objects.select_related("design").defer("problem"), pk=pk)
    return render(request, "runs/list.html", {"version": version, "page": page_of(request, RUNS.filter(version=pk))})


@require_safe
def run_progress(request: SignedInRequest, pk: int) -> HttpResponse:
    """Polled by the panel. Its buttons are left alone, and keep the focus, until the run has ended."""
    run = get_object_or_404(RUNS, pk=pk)
    context = {"version": run.version, **progress_context(run)}
    if run.is_active:
        response = render(request, "runs/progress.html", context)
    else:
        response = reswap(retarget(render(request, "runs/panel.html", context), "#run-panel"), "outerHTML")
    if request.GET.get("seen", "") != context["variants_seen"] or not run.is_active:
        trigger_client_event(response, "variants-changed")
    return response


@require_http_methods(["GET", "HEAD", "POST"])
def run_start(request: SignedInRequest, pk: int) -> HttpResponse:
    require_role(request.user, Role.DESIGNER)
    version = get_object_or_404(Version.objects.select_related("design").defer("problem"), pk=pk)
    initial = {"effort": version.effort, "seed": version.runs.count()}
    form = RunForm(request.POST if request.method == "POST" else None, initial=initial)
    if form.is_valid():
        try:
            # A double click must not queue the same search twice.
            same = version.runs.filter(state__in=ACTIVE_STATES, **form.cleaned_data).first()
            return _back_to(same or starting.start_run(request.user, version, **form.cleaned_data))
        except Invalid as error:
            add_faults(form, error)
    return render(request, "runs/start.html", {"version": version, "form": form})


@require_POST
def run_cancel(request: SignedInRequest, pk: int) -> HttpResponse:
    return _back_to(starting.cancel_run(request.user, get_object_or_404(RUNS, pk=pk)))


@require_POST
def run_retry(request: SignedInRequest, pk: int) -> HttpResponse:
    return _back_to(starting.retry_run(request.user, get_object_or_404(RUNS, pk=pk)))


def _back_to(run: Run) -> HttpResponse:
    """The design's page if it shows this run, since the variants are there too."""
    shown = run.design.latest_version_id == run.version_id and run.version.runs.first() == run
    return redirect(run.design if shown else run)
