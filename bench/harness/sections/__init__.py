"""A section is one file in this folder, and is selected by that file's name.

It defines TITLE, and `run(settings: Settings) -> Report`. The first line of its docstring is its
line in --help. Nothing else needs to know of it. `cold.py` shows how to time commands in turn.
Import a peer inside the function that needs it: the checks run without the peers.
"""

import importlib
import pkgutil
from typing import Protocol, cast

from harness.report import Report
from harness.settings import Settings


class Section(Protocol):
    TITLE: str

    def run(self, settings: Settings) -> Report: ...


def discover() -> dict[str, Section]:
    return {
        module.name: cast("Section", importlib.import_module(f"{__name__}.{module.name}"))
        for module in pkgutil.iter_modules(__path__)
    }
