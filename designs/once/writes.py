"""Telling whether a request changed the repository, so that no view has to say so."""

import re
from collections.abc import Callable
from typing import Any

WRITE = re.compile(r'(INSERT INTO|UPDATE|DELETE FROM) "designs_')
SAVEPOINT = re.compile(r"(?P<undo>ROLLBACK TO )?SAVEPOINT (?P<name>\S+)")


class WriteCounter:
    """For `connection.execute_wrapper`. What a service wrote and then took back does not count."""

    def __init__(self) -> None:
        self.count = 0
        self._count_at: dict[str, int] = {}

    def __call__(self, execute: Callable[..., Any], statement: Any, *rest: Any) -> Any:
        text = str(statement)
        if WRITE.match(text):
            self.count += 1
        elif savepoint := SAVEPOINT.match(text):
            if savepoint["undo"]:
                self.count = self._count_at[savepoint["name"]]
            else:
                self._count_at[savepoint["name"]] = self.count
        return execute(statement, *rest)
