import tomllib
from pathlib import Path

from hatchling.builders.wheel import WheelBuilder
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[2]


def test_the_wheel_holds_every_file_of_the_product():
    packed = {Path(file.path) for file in WheelBuilder(str(ROOT)).recurse_included_files()}
    files = {path for folder in ["solver", "designs", "rtmweb", "templates"] for path in (ROOT / folder).rglob("*")}
    assert {path for path in files if path.is_file() and "__pycache__" not in path.parts} - packed == set()


def test_every_dependency_is_pinned_within_its_range():
    pins = dict(line.split("==") for line in (ROOT / "constraints.txt").read_text().splitlines())
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [requirement for extra in project["optional-dependencies"].values() for requirement in extra]
    for requirement in map(Requirement, project["dependencies"] + extras):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
