from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
MOST_FILES = 20


def test_no_folder_but_the_api_holds_more_than_twenty_python_files():
    tops = ["benchmarks", "designs", "rtmweb", "solver", "tests"]
    counts = Counter(path.parent.relative_to(ROOT).as_posix() for top in tops for path in (ROOT / top).rglob("*.py"))
    del counts["designs/api"]
    assert counts.keys() >= set(tops)
    assert {folder: count for folder, count in counts.items() if count > MOST_FILES} == {}, "Split it by subject."
