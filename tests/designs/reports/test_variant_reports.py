import io
import math
import re
from collections import defaultdict
from decimal import Decimal

import pytest
from openpyxl import load_workbook

from designs.catalogue.starters import add_starter_platform
from designs.models import Quotation
from designs.reviews import deciding
from designs.variants.storing import store_variant
from designs.versions.building import draft_of
from designs.versions.draft import Shifts
from designs.versions.editing import save_draft
from tests.support.api import Api
from tests.support.flanges import flange_design, flanges
from tests.support.repository import import_design, save_again


def flange_variant(designer, **machine):
    data = flanges(**machine)
    imported = import_design(designer, data).latest_version
    shifts = Shifts(days=2, shifts_per_day=2, hours_per_shift=7.5, availability=85)
    version = save_draft(designer, imported, draft_of(imported).replace(shifts=shifts, available_time=None))
    return store_variant(designer, version, flange_design(data), label="Costs 100.99 more")


def cells(client, variant):
    """By sheet, its rows under their headers."""
    book = load_workbook(io.BytesIO(client.get(f"/variants/{variant.pk}/workbook/").content))
    tables = {sheet.title: list(sheet.iter_rows(min_row=3, values_only=True)) for sheet in book}
    return {name: [dict(zip(rows[0], row, strict=True)) for row in rows[1:]] for name, rows in tables.items()}


def values(rows):
    return {row["Item"]: row["Value"] for row in rows}


def recomputed_strokes(book, machine):
    """From the inputs alone: each part's longest stroke and its feed, by its place."""
    power = {row["Operation"]: row["Power at the highest feed, kW"] for row in book["Positions and loads"]}
    together = defaultdict(list)
    for row in book["Process sheets"]:
        together[row["Part"], row["Position"], row["Unit"].split()[0], row["Module"]].append(row)
    return {
        place: (
            max(row["Stroke, mm"] for row in rows),
            min(
                *(row["Highest feed, mm/min"] for row in rows),
                machine["Most power"] / sum(power[row["Operation"]] / row["Highest feed, mm/min"] for row in rows),
            ),
        )
        for place, rows in together.items()
    }


def recomputed_seconds(strokes, machine, sequence, repeats):
    """Turn by turn."""
    units, floor = defaultdict(float), machine["Loading"]
    for (part, *unit, _), (stroke, feed) in strokes.items():
        modules = max(place[3] for place in strokes if list(place[1:3]) == unit)
        units.setdefault((part, *unit), machine["Turret index"] * modules if modules > 1 else 0)
        units[part, *unit] += 60 * stroke / feed + machine["Advance"]
    if machine["Rigid vertical head"] == "Yes":
        under = [run for place, run in strokes.items() if place[0] in sequence and place[2] == "Vertical"]
        floor = max(floor, 60 * max(run[0] for run in under) / min(run[1] for run in under) + machine["Advance"])
    loads, total = sequence * repeats, 0
    for turn in range(len(loads) + machine["Working positions"] - 1):
        standing = {
            (loads[turn - at], at + 1) for at in range(machine["Working positions"]) if 0 <= turn - at < len(loads)
        }
        total += machine["Table index"] + max([floor, *(time for unit, time in units.items() if unit[:2] in standing)])
    return total


@pytest.mark.parametrize("is_rigid", [True, False])
def test_cost_batch_times_and_cycle_times_follow_from_the_workbooks_cells(pages_as, designer, is_rigid):
    book = cells(pages_as(designer), flange_variant(designer, rigid_vertical_head=is_rigid))
    machine, summary, shifts = (values(book[name]) for name in ("Machine", "Summary", "Working time"))
    strokes = recomputed_strokes(book, machine)

    modules = {place[1:3]: place[3] for place in sorted(strokes, key=lambda place: place[3])}
    vertical = [position for position, direction in modules if direction == "Vertical"]
    cost = machine["Spindle head"] + machine["Vertical span"] * (max(vertical) - min(vertical))
    for count in (count for (_, direction), count in modules.items() if direction == "Horizontal"):
        cost += machine["Turret"] + machine["Turret module"] * count if count > 1 else machine["Spindle head"]
    assert summary["Cost"] == pytest.approx(cost)

    output = {(row["Batch"], row["Part"]): row for row in book["Output"]}
    running, made, setups = 0, 0, 0
    for batch in book["Batches"][:-1]:
        name = batch["Batch"]
        sequence = [row["Part, or empty"] for row in book["Loading sequences"] if row["Batch"] == name]
        seconds = recomputed_seconds(strokes, machine, sequence, batch["Repeats"])
        assert batch["Time, min"] == pytest.approx(seconds / 60 + batch["Setup, min"])
        turns = [row for row in book["Turns"] if row["Batch"] == name]
        assert sum(row["Turns"] * row["Each with index, s"] for row in turns) == pytest.approx(seconds)
        for part in filter(None, sequence):
            assert output[name, part]["Cycle time, s"] == pytest.approx(
                seconds / sequence.count(part) / batch["Repeats"]
            )
        running, setups = running + seconds, setups + batch["Setup, min"]
        made += batch["Repeats"] * len(list(filter(None, sequence)))
    available = 0.6 * math.prod(
        shifts[key] for key in ("Working days", "Shifts a day", "Hours a shift", "Availability, %")
    )
    assert summary["Available time, min"] == pytest.approx(available)
    assert (summary["Cycle time, s"], summary["Parts an hour"]) == pytest.approx(
        (running / made, 3600 * made / running)
    )
    assert summary["Takt, s"] == pytest.approx(60 * (available - setups) / made)
    assert [row["Revision"] for row in book["Parts"]] == [1, 1, 1]
    assert [row["Kind"] for row in book["Precedence and rules"]] == ["Precedence", "Precedence", "Different position"]


def test_the_customers_copy_has_one_price_and_no_unit_price(pages_as, designer, viewer):
    variant = flange_variant(designer)
    address, client = f"/variants/{variant.pk}/customer/", pages_as(designer)
    assert "On request" in client.get(address).text
    client.post(address, {"price": "480 000,5", "currency": "EUR", "customer": "<b>Acme", "exclusions": "Coolant"})
    prices = ["41.37", "12.19", "27.53", "7.71", "65.75", "35.24", "128.52", "100.99"]
    report = client.get(f"/variants/{variant.pk}/report/").text
    assert all(price in report for price in prices)
    assert "1 module needs more than one head" in report
    for page in (client.get(address).text, pages_as(viewer).get(address).text):
        assert [price for price in prices if price in page] == []
        assert not re.search(r"\bcost", page, re.IGNORECASE)
        assert all(words in page for words in ("480\u202f000.50", "&lt;b&gt;Acme", "<li>Coolant", "<svg", "Takt"))


def test_a_price_is_not_guessed_and_a_colleagues_is_not_overwritten_unseen(pages_as, designer, other_designer, variant):
    def post(user, price, **more):
        return pages_as(user).post(f"/variants/{variant.pk}/customer/", {"price": price, "currency": "EUR", **more})

    for unclear in ("250.000", "0", "nan", "1e99", "lots", ""):
        assert "price" in post(designer, unclear).context["form"].errors
    assert [post(designer, "100").status_code for _ in range(2)] == [302, 302]
    refused = post(other_designer, "200")
    assert "designer has entered 100.00 EUR" in refused.text
    post(other_designer, "200", base=refused.context["form"]["base"].value())
    assert [each.price for each in Quotation.objects.all()] == [Decimal(200), Decimal(100)]


def test_flat_reports_and_the_api_give_the_pace_and_keep_the_approved_apart(api_as, designer, approver):
    variant, api = flange_variant(designer), Api(api_as(designer))
    deciding.approve(approver, deciding.submit(designer, variant, ""), "")
    data = flanges()
    fewer = {"parts": data["parts"][:2], "batches": data["batches"][:1]}
    save_again(designer, variant.version, **fewer)
    # 802 turns of 0.1 + 0.45 min, and 502 of 0.1 + 0.3, make 1,100 parts.
    cycle = pytest.approx(60 * (802 * 0.55 + 502 * 0.4) / 1100)
    (design,) = api.get("reports/designs/")["results"]
    assert (design["part_count"], design["approved_part_count"], design["approved_is_latest"]) == (2, 3, False)
    assert (design["latest_best_cost"], design["approved_cycle_seconds"]) == (None, cycle)
    assert api.get("reports/variants/")["results"][0]["cycle_seconds"] == cycle
    assert api.get("variants/")["results"][0]["pace"] == api.get(f"variants/{variant.pk}/analysis/")["pace"]
    assert api.get(f"variants/{variant.pk}/")["pace"]["cycle_seconds"] == cycle
    assert [(row["batch"], row["quantity"]) for row in api.get("reports/batches/")["results"]] == [
        ("pair", 600),
        ("single", 500),
    ]
    drill = api.get("reports/assignments/")["results"][0]
    assert [drill[key] for key in ("operation", "feed_max", "feed", "quantity")] == ["F-left", 200, 80, 400]


def test_an_old_design_warns_everywhere_and_is_solved_again_with_the_limits(pages_as, designer, approver, variant):
    review = deciding.submit(designer, variant, "")
    deciding.approve(approver, review, "")
    client, offer = pages_as(designer), "Solve again with the limits"
    pages = [f"/variants/{variant.pk}/{page}" for page in ("", "sheets/", "modules/1/", "report/", "customer/")]
    for address in [*pages, review.get_absolute_url()]:
        page = client.get(address).text
        assert "run one part&#x27;s tool into another part" in page
        assert offer in page
    assert "Not checked:" in client.get(review.get_absolute_url()).text
    assert offer not in pages_as(approver).get(pages[0]).text

    platform = add_starter_platform(designer)
    draft = draft_of(variant.version)
    base = save_draft(
        designer, variant.version, draft.replace(platform=platform.pk, machine=draft.machine.replace(max_power=1))
    )
    assert f"/versions/{base.pk}/limits/" in client.get(pages[0]).text
    for _ in range(2):
        client.post(f"/versions/{base.pk}/limits/")
    saved = variant.design.versions.get(number__gt=base.number)
    machine = saved.load_problem().machine
    assert (machine.fixed_tooling, machine.max_power, machine.max_thrust) == (True, 1, platform.max_thrust)
    assert saved.runs.exists()
    assert "Version 3</a> has fixed tooling" in client.get(pages[0]).text
    review.refresh_from_db()
    assert review.state == "approved"
