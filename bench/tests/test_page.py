"""The commands of docs/performance.md take too long to run here, so they are parsed."""

import shlex
import sys

import pytest

from harness import sections
from harness.__main__ import PAGE, _parse

COMMANDS = [line for line in PAGE.read_text().splitlines() if line.startswith("bench/run")]


def test_every_command_is_accepted(monkeypatch: pytest.MonkeyPatch) -> None:
    assert COMMANDS
    for command in COMMANDS:
        monkeypatch.setattr(sys, "argv", shlex.split(command, comments=True))
        _parse(sections.discover())
