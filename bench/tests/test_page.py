"""The commands of docs/performance.md take too long to run here, so they are parsed."""

import shlex
import sys

import pytest

from harness import results, sections
from harness.__main__ import _parse
from harness.results import PAGE

COMMANDS = [line for line in PAGE.read_text().splitlines() if line.startswith("bench/run")]


def test_every_command_is_accepted(monkeypatch: pytest.MonkeyPatch) -> None:
    assert COMMANDS
    for command in COMMANDS:
        monkeypatch.setattr(sys, "argv", shlex.split(command, comments=True))
        _parse(sections.discover())


def test_the_pages_show_the_stored_results() -> None:
    written = (PAGE.read_text(), PAGE.with_name("results.md").read_text())
    assert results.pages(results.load(), written[0]) == written
