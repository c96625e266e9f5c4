"""The stored results, and the pages that are written from them.

A run replaces only the cases that it measured, so each case keeps the conditions of its own run.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path

from harness import chart, places
from harness.places import REPOSITORY
from harness.report import CONTENDER_HEADER, LOSS, Report, head, line

STORE = REPOSITORY / "bench/results.json"
PAGE = REPOSITORY / "docs/performance.md"
CHARTED = ("sums", "dimensions", "targets", "panels", "warm")
RATIO = "Times faster"
INTRODUCTION = """# Benchmark results

`bench/run --write` writes this page from `bench/results.json`. [performance.md](performance.md)
has the main tables and explains the method. Compare times only within one case of one table."""


@dataclass
class Case:
    """What one run found for one workload. Rows are lines of Markdown."""

    conditions: str
    rows: list[str] = field(default_factory=list)
    contenders: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Result:
    """One section's table."""

    title: str
    header: list[str]
    cases: dict[str, Case]

    def markdown(self) -> str:
        rows = [row for case in self.cases.values() for row in case.rows]
        notes = [note for case in self.cases.values() for note in case.notes]
        return "\n\n".join([*self._conditions(), "\n".join([head(self.header), *rows]), *notes])

    def contenders(self) -> str:
        rows = [row for case in self.cases.values() for row in case.contenders]
        return "\n".join([head(CONTENDER_HEADER), *rows]) if rows else ""

    def ratios(self) -> Iterator[tuple[str, str]]:
        for name, case in self.cases.items():
            for row in case.rows[:1]:
                yield name, row.removesuffix(" |").split(" | ")[self.header.index(RATIO)]

    def _conditions(self) -> list[str]:
        groups: dict[str, list[str]] = {}
        for name, case in self.cases.items():
            groups.setdefault(case.conditions, []).append(name)
        if len(groups) == 1:
            return [f"{conditions}." for conditions in groups]
        return [f"For {', '.join(names)}: {conditions}." for conditions, names in groups.items()]


def result_of(title: str, report: Report, conditions: str) -> Result:
    cases: dict[str, Case] = {}

    def case(name: object) -> Case:
        return cases.setdefault(str(name), Case(conditions))

    for row in report.table.rows:
        case(row[0]).rows.append(line(row))
    for row in report.contenders:
        case(row[0]).contenders.append(line(row))
    for name, note in report.notes:
        case(name).notes.append(note)
    for name, failure in report.failures.items():
        case(name).notes.append(f"The run of {name} failed: {failure}")
    return Result(title, list(report.table.header), cases)


def record(key: str, result: Result, *, whole: bool, store: Path = STORE) -> dict[str, Result]:
    """Stores a result. Unless it is the whole of its section, the other cases are kept."""
    results = load(store)
    if not whole and key in results and results[key].header == result.header:
        result = Result(result.title, result.header, results[key].cases | result.cases)
    results[key] = result
    stored = {name: asdict(each) for name, each in results.items()}
    places.write_atomically(store, json.dumps(stored, indent=1, ensure_ascii=False) + "\n")
    return results


def load(store: Path = STORE) -> dict[str, Result]:
    stored = json.loads(store.read_text(encoding="utf-8")) if store.exists() else {}
    return {
        key: Result(
            each["title"],
            each["header"],
            {name: Case(**case) for name, case in each["cases"].items()},
        )
        for key, each in stored.items()
    }


def pages(results: dict[str, Result], page: str) -> tuple[str, str]:
    """The main page with its marked blocks renewed, and the page of all other tables."""
    page = splice(page, "losses", losses(results))
    parts = [INTRODUCTION]
    for key, result in results.items():
        if f"<!-- {key} -->" in page:
            page = splice(page, key, result.markdown())
        else:
            parts += [f"## {result.title}", result.markdown()]
    for result in results.values():
        if contenders := result.contenders():
            parts += [f"## Every contender: {result.title}", contenders]
    return page, "\n\n".join(parts) + "\n"


def publish(results: dict[str, Result]) -> None:
    page, others = pages(results, PAGE.read_text(encoding="utf-8"))
    places.write_atomically(PAGE, page)
    places.write_atomically(PAGE.with_name("results.md"), others)
    ratios = {
        name: cell for key in CHARTED if key in results for name, cell in results[key].ratios()
    }
    places.write_atomically(PAGE.with_suffix(".svg"), chart.speed_ups(ratios))


def splice(page: str, key: str, block: str) -> str:
    """Puts a block between its markers."""
    start, end = f"<!-- {key} -->", f"<!-- end of {key} -->"
    marked = f"{re.escape(start)}.*?{re.escape(end)}"
    return re.sub(marked, lambda _: f"{start}\n{block}\n{end}", page, flags=re.DOTALL)


def losses(results: dict[str, Result]) -> str:
    """A sentence for each table with a case that is slower than its peer."""
    found = []
    for result in results.values():
        for part, rival in (("rows", ""), ("notes", " to a peer on its loose defaults")):
            cases = result.cases.items()
            if names := [name for name, case in cases if LOSS in "".join(getattr(case, part))]:
                found.append(f'- Under "{result.title}" it loses{rival} on {"; ".join(names)}.')
    return "\n".join(found) or "No row of the results is a loss."
