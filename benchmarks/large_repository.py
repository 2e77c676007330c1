"""How fast pages and the API answer on a large repository, and on one of a tenth the size.

Two `rtm web` processes serve the two sizes. One client asks them in turn over loopback, so that both meet the same
noise. Exits with 1 if a target is missed.

    python benchmarks/large_repository.py
"""

import argparse
import json
import math
import os
import re
import sys
import time
from datetime import timedelta
from random import Random
from statistics import median
from typing import Any

import psutil
import requests
from installation import Installation, installation, wait_until

LONGEST_P95_MS, LARGEST_RATIO, LONGEST_SAVE_MS, MOST_GROWTH_MB = 150, 2, 500, 20


class Server:
    """`rtm web` on the database as it is now, with the ids of its rows."""

    def __init__(self, rtm: Installation, database_url: str, credentials: tuple[str, str]) -> None:
        from django.db.models import Max

        from designs.api.urls import router
        from designs.models import Variant

        self.ids = {
            noun: list(view.queryset.model.objects.order_by("pk").values_list("pk", flat=True))
            for noun, view, _ in router.registry
            if view.queryset is not None
        }
        self.lately = (Variant.objects.aggregate(last=Max("updated_at"))["last"] - timedelta(days=2)).date()
        self.rtm, self.database_url, self.chance = rtm, database_url, Random(0)
        self.session = requests.Session()
        self.session.trust_env = False
        self.session.headers["Authorization"], self.session.cookies["rtm_session"] = credentials

    def start(self) -> None:
        log = self.rtm.folder / "log"
        known = log.read_text() if log.exists() else ""
        os.environ["DATABASE_URL"] = self.database_url
        self.process = psutil.Process(self.rtm.start("web", "--port", "0").pid)
        assert wait_until(lambda: "rtm is serving" in log.read_text().removeprefix(known), 120), log.read_text()
        self.url = re.findall(r"rtm is serving (\S+)", log.read_text())[-1].rstrip("/") + "/"

    def fill_in(self, address: str) -> str:
        chosen: dict[str, Any] = {noun: self.chance.choice(ids) for noun, ids in self.ids.items()}
        chosen["other_variant"] = chosen["variants"] + (5 if (chosen["variants"] - 1) % 10 < 5 else -5)
        return address.format(**chosen, lately=self.lately, last_part_page=len(self.ids["parts"]) // 50)

    def timed(self, method: str, address: str, **options: Any) -> tuple[float, requests.Response]:
        start = time.perf_counter()
        response = self.session.request(method, self.url + address, allow_redirects=False, **options)
        assert response.status_code < 400 or response.status_code == 405, (address, response.status_code)
        return 1000 * (time.perf_counter() - start), response


def fill(rtm: Installation, designs: int) -> list[Server]:
    from django.conf import settings
    from django.db import connection
    from django.test import Client
    from filling import Copier, make_family

    from designs.accounts.roles import issue_token

    admin, browser = make_family(), Client()
    browser.force_login(admin, backend="django.contrib.auth.backends.ModelBackend")
    credentials = f"Token {issue_token(admin, admin, 'benchmark')[1]}", browser.cookies["rtm_session"].value
    copier, name = Copier(), connection.settings_dict["NAME"]
    copier.grow_to(designs // 10)
    with connection.cursor() as cursor:
        cursor.execute(f'CREATE DATABASE tenth TEMPLATE "{name}" STRATEGY file_copy')
    small = Server(rtm, re.sub(rf"/{name}(?=$|\?)", "/tenth", settings.DATABASE_URL), credentials)
    copier.grow_to(designs)
    servers = [small, Server(rtm, settings.DATABASE_URL, credentials)]
    os.environ |= {"RTM_WEBHOOKS": "off", "RTM_API_REQUESTS_PER_MINUTE": "1000000"}
    for server in servers:
        server.start()
    return servers


def p95(times: list[float]) -> float:
    return sorted(times)[math.ceil(0.95 * len(times)) - 1]


def row(name: str, times: list[list[float]], longest: float) -> bool:
    """Prints the figures at both sizes, and tells whether the targets are met."""
    small, large = times
    ratio = p95(large) / p95(small)
    met = p95(large) < longest and ratio < LARGEST_RATIO
    figures = "".join(f"{figure:9.1f}" for figure in (median(small), p95(small), median(large), p95(large), ratio))
    print(f"{name:<66}{figures}{'' if met else '  MISSED'}", flush=True)
    return met


def measure_reads(servers: list[Server], only: str, samples: int) -> list[bool]:
    from routes import FILES, addresses

    verdicts = []
    for address in filter(re.compile(only).search, addresses()):
        if {server.timed("GET", server.fill_in(address))[1].status_code for server in servers} != {405}:
            rounds = range(max(1, samples // 4) if FILES.search(address) else samples)
            times = zip(
                *([each.timed("GET", each.fill_in(address))[0] for each in servers] for _ in rounds), strict=True
            )
            verdicts.append(row(f"/{address}", list(map(list, times)), LONGEST_P95_MS))
    return verdicts


def measure_saves(servers: list[Server], samples: int) -> list[bool]:
    from solver.generator import generate

    imports: list[list[float]] = [[], []]
    saves: list[list[float]] = [[], []]
    for seed in range(samples + 1):
        file = {"file": ("problem.json", json.dumps(generate(10, 250, seed=seed).to_json()))}
        for index, server in enumerate(servers):
            took, response = server.timed("POST", "api/v1/designs/import/", files=file)
            base = response.json()["latest_version"]
            draft = server.timed("GET", f"api/v1/versions/{base}/draft/")[1].json() | {"available_time": 10**5}
            imports[index].append(took)
            saves[index].append(server.timed("POST", "api/v1/versions/", json={"base": base, "draft": draft})[0])
    return [
        row("Save a version of 250 operations", [times[1:] for times in saves], LONGEST_SAVE_MS),
        row("Import one, with 10 new parts", [times[1:] for times in imports], LONGEST_SAVE_MS),
    ]


def measure_report(server: Server, name: str, seconds: float) -> bool:
    """Memory is flat if the server needs no more for the rest of the report than for its first fifth."""
    memory, rows, size, start, whole = [], -1, 0, time.monotonic(), True
    with server.session.get(f"{server.url}api/v1/reports/{name}/?format=csv", stream=True) as response:
        response.raise_for_status()
        for chunk in response.iter_content(2**16):
            rows, size = rows + chunk.count(b"\n"), size + len(chunk)
            memory.append(server.process.memory_info().rss / 2**20)
            if seconds and time.monotonic() - start > seconds:
                whole = False
                break
    early = max(memory[: len(memory) // 5 + 1])
    met = max(memory) - early < MOST_GROWTH_MB
    print(
        f"{name}.csv: {'all' if whole else 'the first'} {rows:,} rows, {size / 2**20:,.0f} MB in "
        f"{time.monotonic() - start:.0f} s; the server's memory was at most {early:.0f} MB in the first fifth, "
        f"and {max(memory):.0f} MB in all{'' if met else '  MISSED'}"
    )
    return met


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--designs", type=int, default=2000, help="each with 5 parts, 10 versions and 50 variants")
    parser.add_argument("--samples", type=int, default=20, help="requests for each route and size")
    parser.add_argument("--only", default="", help="measure only the addresses that match this expression")
    parser.add_argument("--report-seconds", type=float, default=20, help="leave a report after this time; 0: never")
    options, start = parser.parse_args(), time.monotonic()
    with installation() as rtm:
        servers = fill(rtm, options.designs)
        sizes = ", ".join(
            f"{len(servers[1].ids[noun]):,} {noun}" for noun in ("parts", "designs", "versions", "variants")
        )
        print(f"{sizes}, filled in {time.monotonic() - start:.0f} s\n")
        print(f"{'':<66}{'a tenth':>18}{'full size':>18}\n{'ms':<66}{'   median      p95' * 2}    ratio")
        verdicts = measure_reads(servers, options.only, options.samples)
        if not options.only:
            verdicts += measure_saves(servers, max(1, options.samples // 2))
            verdicts += [
                measure_report(servers[1], name, options.report_seconds) for name in ("variants", "assignments")
            ]
    print(f"\n{sum(verdicts)} of {len(verdicts)} meet their targets. This took {time.monotonic() - start:.0f} s.")
    sys.exit(not all(verdicts))


if __name__ == "__main__":
    main()
