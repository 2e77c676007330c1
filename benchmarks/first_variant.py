"""How soon a small design has its first variant, while three long runs hold the only worker or wait for it."""

import time

import click
from installation import FIXTURES, installation, wait_until

import solver
from solver.generator import generate

TARGET_SECONDS = 30
PATIENCE_SECONDS = 300


@click.command(help=__doc__)
@click.option("--after", default=4.0, show_default=True, help="Seconds between the long runs and the small design.")
def main(after: float) -> None:
    with installation() as rtm:
        from designs.accounts.roles import create_user
        from designs.imports.problems import import_problem
        from designs.models import Worker
        from designs.runs.starting import cancel_run, start_run

        user = create_user(None, "designer", ["designer"])
        long = import_problem(user, generate(parts=10, seed=1), name="Long")
        cancel_run(user, long.runs.get())
        rtm.start("worker", "--threads", "1")
        wait_until(Worker.objects.exists, PATIENCE_SECONDS)
        # This method goes on for as long as it may, in one stage.
        long_runs = [
            start_run(user, long.versions.get(), method="heuristic", starts=10**9, time_limit=3600) for _ in range(3)
        ]
        time.sleep(after)

        began = time.monotonic()
        small = import_problem(user, solver.read_problem(FIXTURES / "p04-1.json"), name="Small").runs.get()
        wait_until(small.version.variants.exists, PATIENCE_SECONDS)
        seconds = time.monotonic() - began
        click.echo(f"First variant after {seconds:.1f} s (target {TARGET_SECONDS})")
        wait_until(lambda: small.refresh_from_db() or not small.is_active, PATIENCE_SECONDS)
        click.echo(f"The run is {small.state} and {small.status} after {time.monotonic() - began:.1f} s")
        if not all(run.refresh_from_db() or run.is_active for run in long_runs):
            raise click.ClickException("A long run has ended, so this proves nothing.")
    raise SystemExit(seconds > TARGET_SECONDS)


if __name__ == "__main__":
    main()
