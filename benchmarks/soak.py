"""Saves from many clients at once, while workers are killed at random. Is anything lost, and do pages stay quick?

Through the API, each client imports a small problem or saves a new version of its last; then it reads three pages, and
pauses. Two workers solve, and every few seconds until the last save one of them is killed with SIGKILL and replaced.
All settings are the defaults.
Exit status 1 if anything was lost or the pages' 95th percentile is above 500 ms.
"""

import http.client
import json
import random
import statistics
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from typing import Any

import click
from installation import FIXTURES, Installation, installation, wait_until

import solver
from rtmweb.embedded.cluster import HOST, free_port

TARGET_MS = 500
LIMIT_SECONDS = 220
WORKER = ("worker", "--threads", "1")


@dataclass
class Client:
    """One designer, signed in both to the pages and to the API."""

    port: int
    headers: dict[str, str]
    chance: random.Random
    designs: list[int] = field(default_factory=list)
    versions: list[int] = field(default_factory=list)
    variants_seen: set[int] = field(default_factory=set)
    page_ms: list[float] = field(default_factory=list)
    save_ms: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)

    def work(self, saves: int, pause: float, deadline: float) -> None:
        for _ in range(saves):
            time.sleep(self.chance.uniform(0, 2 * pause))
            if time.monotonic() < deadline:
                self.save()
                self.browse()

    def save(self) -> None:
        changes = {"available_time": self.chance.uniform(250, 400)}
        if self.versions and self.chance.random() < 0.5:
            draft = self.request(f"/api/v1/versions/{self.versions[-1]}/draft/", []) or {}
            body = json.dumps({"base": self.versions[-1], "draft": draft | changes})
            if version := self.request("/api/v1/versions/", self.save_ms, body, "application/json"):
                self.versions.append(version["id"])
            return
        problem = json.loads((FIXTURES / "two-covers.json").read_text()) | changes
        problem["machine"]["positions"] = self.chance.randint(2, 4)
        part = 'Content-Disposition: form-data; name="file"; filename="covers.json"'
        body = f"--edge\r\n{part}\r\n\r\n{json.dumps(problem)}\r\n--edge--\r\n"
        if design := self.request("/api/v1/designs/import/", self.save_ms, body, "multipart/form-data; boundary=edge"):
            self.designs.append(design["id"])
            self.versions.append(design["latest_version"])

    def browse(self) -> None:
        self.request("/designs/", self.page_ms)
        if self.designs:
            design = self.chance.choice(self.designs)
            self.request(f"/designs/{design}/", self.page_ms)
            listed = self.request(f"/api/v1/variants/?design={design}", []) or {"results": []}
            self.variants_seen |= {variant["id"] for variant in listed["results"]}
            if self.variants_seen:
                self.request(f"/variants/{self.chance.choice(sorted(self.variants_seen))}/", self.page_ms)

    def request(self, path: str, times_ms: list[float], upload: str | None = None, content_type: str = "") -> Any:
        headers = self.headers | ({"Content-Type": content_type} if upload else {})
        began = time.perf_counter()
        with closing(http.client.HTTPConnection(HOST, self.port, timeout=30)) as connection:
            connection.request("POST" if upload else "GET", path, upload, headers)
            response = connection.getresponse()
            body = response.read()
        times_ms.append(1000 * (time.perf_counter() - began))
        if response.status not in (200, 201):
            self.errors.append(f"{response.status} from {path}")
            return None
        return json.loads(body) if path.startswith("/api/") else None


@click.command(help=__doc__)
@click.option("--saves", default=200, show_default=True)
@click.option("--clients", default=10, show_default=True)
@click.option("--pause", default=4.0, show_default=True, help="A client's mean pause between saves, in seconds.")
@click.option("--kill-every", default=8.0, show_default=True, help="Mean seconds between kills.")
@click.option("--seed", default=0, show_default=True)
def main(saves: int, clients: int, pause: float, kill_every: float, seed: int) -> None:
    with installation() as rtm:
        from designs.models import Run

        port = _serve(rtm)
        team = [Client(port, _sign_in(f"designer-{n}"), random.Random(f"{seed}/{n}")) for n in range(clients)]
        workers, chance, kills = [rtm.start(*WORKER) for _ in range(2)], random.Random(seed), 0
        began = time.monotonic()
        deadline = began + LIMIT_SECONDS
        with ThreadPoolExecutor(clients) as pool:
            shares = [len(range(number, saves, clients)) for number in range(clients)]
            jobs = [pool.submit(each.work, share, pause, deadline) for each, share in zip(team, shares, strict=True)]
            while not wait_until(lambda: all(job.done() for job in jobs), chance.uniform(0.5, 1.5) * kill_every):
                workers.pop(chance.randrange(2)).kill()
                workers.append(rtm.start(*WORKER))
                kills += 1
            for job in jobs:
                job.result()
        while Run.objects.filter(state__in=["queued", "running"]).exists() and time.monotonic() < deadline:
            chance.choice(team).browse()
            time.sleep(0.5)
        click.echo(f"{saves} saves from {clients} clients, {kills} workers killed, {time.monotonic() - began:.0f} s")
        rtm.stop_all()
        wait_until(lambda: not rtm.live_processes(), 5)
        losses = _losses(team, saves) | {"processes left over": len(rtm.live_processes())}
    for name, count in losses.items():
        click.echo(f"  {name}: {count}")
    _print_times("Saves", [ms for client in team for ms in client.save_ms])
    pages_p95 = _print_times("Pages", [ms for client in team for ms in client.page_ms])
    raise SystemExit(any(losses.values()) or pages_p95 > TARGET_MS)


def _serve(rtm: Installation) -> int:
    port = free_port()
    rtm.start("web", "--port", str(port))

    def answers() -> bool:
        with suppress(OSError), closing(http.client.HTTPConnection(HOST, port, timeout=5)) as connection:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
        return False

    if not wait_until(answers, 90):
        raise click.ClickException((rtm.folder / "log").read_text())
    return port


def _sign_in(name: str) -> dict[str, str]:
    from django.test import Client as Browser

    from designs.accounts.roles import create_user, issue_token

    user, browser = create_user(None, name, ["designer"]), Browser()
    browser.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    cookies = "; ".join(f"{key}={cookie.value}" for key, cookie in browser.cookies.items())
    return {"Cookie": cookies, "Authorization": f"Token {issue_token(user, user, 'soak')[1]}"}


def _losses(team: list[Client], saves: int) -> dict[str, int]:
    from designs.models import Run, Variant

    saved = [version for client in team for version in client.versions]
    runs = list(Run.objects.filter(version__in=saved).select_related("design"))
    solved = sum(run.state == "finished" and run.best_cost is not None for run in runs)
    replaced = sum(run.state == "cancelled" and run.design.latest_version_id != run.version_id for run in runs)
    variants = list(Variant.objects.select_related("version"))
    outcomes = Counter(f"{run.state} {run.status}" for run in runs)
    repeated = sum(max(0, run.attempts - 1) for run in runs)
    click.echo(f"Runs: {dict(outcomes)}; {repeated} stages repeated; {len(variants)} variants")
    designs = {(v.version_id, str(v.layout["orientations"]), frozenset(v.load_design().assignments)) for v in variants}
    checks = [solver.check_solution(variant.version.load_problem(), variant.as_solution()) for variant in variants]
    seen = set().union(*(client.variants_seen for client in team))
    return {
        "requests that failed": sum(len(client.errors) for client in team),
        "saves neither solved nor replaced by a newer version": saves - solved - replaced,
        f"of those, runs still going at the limit of {LIMIT_SECONDS} s": sum(run.is_active for run in runs),
        "variants seen and then lost": len(seen - {variant.pk for variant in variants}),
        "variants doubled": len(variants) - len(designs),
        "variants that the checker refuses": sum(not report.valid for report in checks),
    }


def _print_times(name: str, times_ms: list[float]) -> float:
    p95 = statistics.quantiles(times_ms, n=20, method="inclusive")[-1]
    median, longest = statistics.median(times_ms), max(times_ms)
    click.echo(f"{name}: {len(times_ms)} requests, median {median:.0f} ms, p95 {p95:.0f} ms, longest {longest:.0f} ms")
    return p95


if __name__ == "__main__":
    main()
