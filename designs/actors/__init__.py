"""The dramatiq actors."""

import importlib
import pkgutil


def declare_actors() -> None:
    """A worker serves the actors of every module here."""
    for module in pkgutil.iter_modules(__path__):
        importlib.import_module(f"{__name__}.{module.name}")
