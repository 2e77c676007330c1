import random
import time

import psycopg
import pytest
from django.db import connection

from designs.catalogue.platforms.saving import create_platform, revise_platform
from designs.models import FormerKey, Platform
from tests.support.api import PLATFORM, paths


def add(user, name):
    return create_platform(user, PLATFORM | {"name": name})


def rename(user, pk, name):
    platform = Platform.objects.get(pk=pk)
    revise_platform(user, platform, {"name": name}, base=platform.edition)


def ids(page):
    return [row["id"] for row in page["results"]]


@pytest.mark.parametrize("ordering", ["name", "-updated_at", "-id"])
def test_a_walk_neither_skips_nor_repeats_while_others_write(transactional_db, api, designer, ordering):
    chance = random.Random(ordering)
    made = [add(designer, f"{chance.random()}").pk for _ in range(10)]
    rename(designer, made[0], "Renamed before the walk")
    expected = list(Platform.objects.order_by(ordering).values_list("pk", flat=True))
    pages = [api.get(f"platforms/?ordering={ordering}&page_size=3")]
    while pages[-1]["next"]:
        for pk in chance.choices(made, k=5):
            rename(designer, pk, f"{chance.random()}")
        add(designer, f"{chance.random()}")
        pages.append(api.get(pages[-1]["next"]))
    walked = [pk for page in pages for pk in ids(page)]
    assert [pk for pk in walked if pk in made] == expected
    assert len(set(walked)) == len(walked)
    assert pages[0]["previous"] is None


def test_a_change_that_was_in_flight_at_the_first_page_moves_nothing(database_url, api, designer):
    first, second, last = (add(designer, name).pk for name in "bcd")
    with psycopg.connect(database_url) as other:
        other.execute("UPDATE designs_platform SET name = 'a' WHERE id = %s", [last])
        add(designer, "e").delete()  # A later transaction ends sooner.
        page = api.get("platforms/?ordering=name&page_size=2")
    rest = api.get(page["next"])
    assert ids(page) + ids(rest) == [first, second, last]
    assert rest["results"][0]["name"] == "a"
    assert ids(api.get(rest["previous"])) == [first, second]
    assert api.ids("platforms/?ordering=name") == [last, first, second]


def test_a_cursor_holds_only_for_its_list_and_for_a_day(api, designer, monkeypatch):
    add(designer, "a"), add(designer, "b")
    link = api.get("platforms/?ordering=name&page_size=1")["next"]
    for other in (link.replace("platforms", "designs"), link.replace("=name", "=-name"), link.replace("r=", "r=x")):
        assert paths(api.get(other, 400)) == [["cursor"]]
    tomorrow = time.time() + 25 * 3600
    monkeypatch.setattr("designs.api.pagination.time.time", lambda: tomorrow)
    assert "more than a day old" in api.get(link, 400)["detail"]


def test_the_sweep_forgets_only_old_keys(designer):
    from designs.actors.sort_key_history import forget_former_keys

    rename(designer, add(designer, "a").pk, "b")
    with connection.cursor() as cursor:
        cursor.execute(
            """UPDATE designs_formerkey SET changed_at = now() - interval '3 days' WHERE "column" = 'name'"""
        )
    forget_former_keys()
    assert [key.column for key in FormerKey.objects.all()] == ["updated_at"]
