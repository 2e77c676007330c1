"""The ways a service refuses. `middleware` turns them into pages, and `api.errors` into API answers."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Protocol, Self


class FaultLike(Protocol):
    """What our faults and the solver's have in common."""

    @property
    def place(self) -> str: ...

    @property
    def message(self) -> str: ...

    @property
    def path(self) -> tuple[str | int, ...]: ...


@dataclass(frozen=True)
class Fault:
    """One thing wrong: `place` says where in the user's words, `path` by keys and indices of the input."""

    place: str
    message: str
    path: tuple[str | int, ...] = ()

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class ServiceError(Exception):
    """A refusal whose message is fit to show to the user."""

    status: int
    code: str
    title: str

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.faults = [Fault("", message)]


class NotAllowed(ServiceError):
    """This user may not do that."""

    status, code, title = 403, "not_allowed", "Not allowed"


class Invalid(ServiceError):
    """The input has faults, all of which are listed."""

    status, code, title = 400, "invalid", "That could not be accepted"

    def __init__(self, faults: Iterable[FaultLike]) -> None:
        listed = [Fault(fault.place, fault.message, tuple(fault.path)) for fault in faults]
        super().__init__(str(listed[0]) + (f" (and {len(listed) - 1} more)" if len(listed) > 1 else ""))
        self.faults = listed

    @classmethod
    def at(cls, field: str, message: str) -> Self:
        return cls([Fault(field, message, (field,))])


class Conflict(ServiceError):
    """The request does not fit the present state: already decided, archived, and so on."""

    status, code, title = 409, "conflict", "That is no longer possible"


class Stale(Conflict):
    """Someone else saved since the base of this edit was read."""

    code, title = "stale", "Someone else saved first"
