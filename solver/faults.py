"""How bad input and broken rules are reported."""

from collections.abc import Iterable
from dataclasses import dataclass

JsonPath = tuple[str | int, ...]


@dataclass(frozen=True)
class Fault:
    """One thing that is wrong. `place` uses the user's own ids; `path` leads to it in the problem's JSON."""

    place: str
    message: str
    path: JsonPath = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class InvalidInput(ValueError):
    """Input that cannot be used, with every fault found in it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
