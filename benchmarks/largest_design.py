"""The size and CPU time of every page of one synthetic design that is at all the limits at once.

The pages are made in this process, under a cap on its memory and on its CPU time. Exits with 1 if one is too large or
too slow. Saving is timed too, but has no target.

    python benchmarks/largest_design.py
"""

import argparse
import gc
import itertools
import json
import re
import resource
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from html import unescape
from typing import Any

from installation import installation

import solver
from solver import limits

MOST_BYTES, MOST_SECONDS = 2_000_000, 2
MEMORY_CAP, CPU_CAP = 4 * 2**30, 900
STEPS = limits.OPERATIONS // limits.PARTS
FIXTURES = limits.POSITIONS + 1


def largest_problem(id_length: int) -> tuple[dict[str, Any], solver.Design]:
    """Each part's step n is at position n // 2 + 1, in module n % 2 + 1."""
    parts = [f"P{number:03}".ljust(id_length, "x") for number in range(limits.PARTS)]
    sides = [f"side {number}" for number in range(limits.SIDES)]

    def name(part: int, step: int) -> str:
        return f"P{part % limits.PARTS:03}-{step % STEPS:02}".ljust(id_length, "x")

    def operation(part: int, step: int) -> dict[str, Any]:
        described = {"name": f"Drill hole {step} of part {part}", "tool": f"Drill {part}.{step}", "side": sides[-1]}
        return {"id": name(part, step), "stroke": 10 + (part + step) % 20, "feed": [50, 100]} | described

    places = [
        {"operation": name(part, step), "position": step // 2 + 1, "direction": "horizontal", "module": step % 2 + 1}
        for part in range(limits.PARTS)
        for step in range(STEPS)
    ]
    pairs = list(itertools.combinations(range(STEPS), 2))[: limits.PRECEDENCE // limits.PARTS]
    orientations = [{"id": f"up {number}", "vertical": sides[number]} for number in range(limits.ORIENTATIONS)]
    length = limits.SEQUENCE_PLACES // limits.BATCHES
    problem = {
        "format": "rtm-problem/1",
        "name": "Largest",
        "machine": {
            "positions": limits.POSITIONS,
            "max_turret_modules": limits.TURRET_MODULES,
            "times": {"advance": 0.1, "turret_index": 0.1, "table_index": 0.1},
            "costs": {"turret": 5, "turret_module": 1, "spindle_head": 3, "vertical_span": 1},
        },
        "available_time": 1e9,
        "parts": [
            {"id": id_, "sides": sides, "orientations": orientations}
            | {"operations": [operation(part, step) for step in range(STEPS)]}
            for part, id_ in enumerate(parts)
        ],
        "precedence": [
            {"before": name(part, a), "after": name(part, b)} for part in range(len(parts)) for a, b in pairs
        ],
        "rules": [
            {"kind": "different_position", "operations": [name(part + n * gap, step + 2 * n) for n in range(4)]}
            for part, step, gap in itertools.product(range(len(parts)), range(STEPS), range(1, 11))
        ],
        "batches": [
            {"id": f"B{n}", "sequence": [parts[(n * FIXTURES + k % FIXTURES) % len(parts)] for k in range(length)]}
            | {"repeats": 100}
            for n in range(limits.BATCHES)
        ],
        "pins": {"orientations": [{"part": part, "orientation": "up 0"} for part in parts], "operations": places},
    }
    design = {"orientations": dict.fromkeys(parts, "up 0"), "assignments": places}
    return problem, solver.Design.from_json(design)


def fill(id_length: int) -> None:
    """Version 1 has nothing across parts, so that the diff is long. Version 2 has all, with derived sequences."""
    from designs.catalogue.parts.content import contents_in_problem
    from designs.catalogue.parts.revisions import adopt_parts
    from designs.catalogue.parts.saving import content_of, revise_part
    from designs.models import User
    from designs.reviews.deciding import submit
    from designs.variants.storing import store_variant
    from designs.versions.loading import derive_sequence
    from designs.versions.saving import create_design, save_version

    user = User.objects.create(username="benchmark", roles=["admin"])
    problem, machine = largest_problem(id_length)
    revisions, _ = adopt_parts(user, contents_in_problem(problem))
    design = create_design(user, "Largest")
    first = save_version(user, design, solver.parse_problem(problem | {"rules": [], "pins": {}}), revisions, base=None)
    store_variant(user, first, machine)
    quantities = {batch["id"]: dict.fromkeys(sorted(batch["sequence"]), 100) for batch in problem["batches"]}
    for batch in problem["batches"]:
        batch["sequence"] = derive_sequence(quantities[batch["id"]], limits.POSITIONS)
    parsed = solver.parse_problem(json.loads(json.dumps(problem)))
    second = save_version(user, design, parsed, revisions, base=first, planning={"quantities": quantities})
    submit(user, store_variant(user, second, machine, problem=parsed))
    for revision in revisions.values():
        revise_part(user, revision.part, content_of(revision) | {"precedence": []}, base=1)


def addresses() -> Iterator[str]:
    from designs.models import Review, Variant
    from designs.reports.volumes import report_volumes

    older, variant = Variant.objects.defer("layout").order_by("pk")[:2]
    design, version, review = variant.design_id, variant.version, Review.objects.get()
    problem = version.load_problem()
    newer = "&".join(f"revision={used.revision.part.latest_revision_id}" for used in version.parts.all())
    yield from (f"/designs/{design}/{page}" for page in ("", "edit/", "edit/?show=rules-49000", "history/", "compare/"))
    yield from (f"/versions/{version.pk}/{page}" for page in ("", "diff/", f"updates/?{newer}", "fork/", "runs/"))
    yield f"/runs/{version.runs.get().pk}/"
    pages = ("", "?part=1", "sheets/", "modules/", "modules/1/", "batches/", "customer/", "try/")
    yield from (f"/variants/{variant.pk}/{page}" for page in pages)
    kinds = {volume.title.partition(",")[0]: n for n, volume in reversed(list(enumerate(report_volumes(problem), 1)))}
    yield from (f"/variants/{variant.pk}/report/?page={number}" for number in sorted(kinds.values()))
    yield f"/variants/{older.pk}/submit/"
    yield f"/variants/compare/?variant={older.pk}&variant={variant.pk}"
    yield f"/reviews/{review.pk}/"


def timed(label: str, ask: Callable[[], Any], has_target: bool = True) -> tuple[Any, bool]:
    gc.collect()
    start = time.process_time()
    response = ask()
    seconds, size = time.process_time() - start, len(response.content)
    met = response.status_code < 400 and size <= MOST_BYTES and (seconds <= MOST_SECONDS or not has_target)
    figures = f"{response.status_code:>5}{size / 1000:>9,.0f} kB{seconds:>7.2f} s"
    print(f"{label[:50]:<50}{figures}{'' if met else '  MISSED'}")
    return response, met


def form_of(page: str) -> dict[str, str]:
    """What a browser would post from the design editor."""
    inputs = (tag for tag in re.findall(r"<input[^>]*>", page) if "checkbox" not in tag or " checked" in tag)
    attributes = (dict(re.findall(r'(\w+)="([^"]*)"', tag)) for tag in inputs)
    fields = {each["name"]: each.get("value", "on") for each in attributes}
    fields |= dict(re.findall(r'<textarea[^>]* name="([^"]*)"[^>]*>([^<]*)', page))
    for name, options in re.findall(r'<select[^>]* name="([^"]*)"(.*?)</select>', page, re.DOTALL):
        fields[name] = "".join(re.findall(r'value="([^"]*)" selected', options))
    return {name: unescape(text) for name, text in fields.items()}


def measure(only: str) -> list[bool]:
    from django.test import Client

    from designs.models import Design, User

    client = Client(headers={"host": "localhost"})
    client.force_login(User.objects.get())
    client.get("/designs/")
    wanted = [address for address in addresses() if re.search(only, address)]
    verdicts = [timed(address, partial(client.get, address))[1] for address in wanted]
    editor = f"/designs/{Design.objects.get().pk}/edit/"
    form = form_of(client.get(editor).text) | {"rules-0-kind": "different_unit"} if re.search(only, "save") else {}
    for action, label in (("page:rules:25", "The editor: next page"), ("save", "The editor: save")) if form else ():
        response, met = timed(label, partial(client.post, editor, form | {"action": action}), action != "save")
        verdicts.append(met and (action != "save" or response.status_code == 302))
    return verdicts


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--id-length", type=int, default=20, help="of parts and operations; 50 fills a file of 20 MB")
    parser.add_argument("--only", default="", help="measure only the addresses that match this expression")
    options = parser.parse_args()
    gc.set_threshold(50_000)  # as the rtm command does
    with installation():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP))
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_CAP, CPU_CAP))
        fill(options.id_length)
        verdicts = measure(options.only)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"\n{sum(verdicts)} of {len(verdicts)} meet their targets. This process took at most {peak:,.0f} MB.")
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
