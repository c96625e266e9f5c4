"""The rows to fit, from a matrix or a table, with the model that the library settles for them."""

from collections.abc import Callable, Container
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from incnewton import _frames, _survival
from incnewton._arrays import Floats, doubles, string_list
from incnewton._frames import Column, Frame
from incnewton._jvm import Java, api, java_class
from incnewton._options import Options

# Below this a fit is over before compiled kernels would repay their compilation.
_CELLS_WORTH_WARMING = 1 << 19


@dataclass(frozen=True)
class Rows:
    dataset: Java
    glm: Java
    loaded: Java | None = None
    """What a table became."""

    def save(self, fit: Java) -> Java:
        saved = api("io.SavedModel")
        return saved.of(fit) if self.loaded is None else saved.of(fit, self.loaded.encoding())

    def located(self, work: Callable[[], Any]) -> Any:
        """Has a fault name the table's own row and column."""
        try:
            return work()
        except api("InvalidInputException") as fault:
            raise (fault if self.loaded is None else self.loaded.locate(fault)) from None


def from_matrix(
    options: Options, family: Java, matrix: Any, labels: Floats, weights: Floats | None
) -> Rows:
    link = options._link()
    glm = options._glm(api("Glm").of(family if link is None else family.withLink(link))).check()
    if matrix.shape[0] * matrix.shape[1] >= _CELLS_WORTH_WARMING:
        _warm_up()
    dataset = _survival.dataset(matrix, labels)
    if isinstance(matrix, Frame) and matrix.is_named:
        dataset = dataset.withColumnNames(string_list(matrix.names))
    return Rows(dataset if weights is None else dataset.withWeights(doubles(weights)), glm)


@cache
def _warm_up() -> None:
    """Has the JIT compiler start on the kernels while the rows are copied."""
    api("Devices").warmUp()


def from_table(
    options: Options,
    family: Java | None,
    frame: Frame,
    labels: Floats | None,
    weights: Floats | None,
    notes: list[str],
) -> Rows:
    columns = frame.columns()
    reader = options._reader().withNotes(lambda note: notes.append(str(note)))
    formula = options.formula
    if formula is None and (unusable := frame.unusable()):
        raise ValueError(f"turn the columns {unusable} into numbers, dates or texts, or drop them")
    if labels is not None:
        target, *event = add_labels(columns, labels)
        if formula is None:
            reader = reader.withTarget(target)
            reader = reader.withEvent(*event) if event else reader
        elif formula.lstrip().startswith("~"):
            formula = f"Surv({target}, {event[0]}) {formula}" if event else f"{target} {formula}"
        else:
            raise ValueError("with y given, the formula has no left-hand side, as in '~ a + b'")
    if formula is not None:
        reader = reader.withFormula(formula)
    if weights is not None:
        name = _unused("sample_weight", columns)
        columns[name] = weights
        reader = reader.withWeights(name)

    fitter = api("io.ModelFitter").create().withReader(reader).withSettings(options._glm)
    fitter = fitter.withMostBytes(java_class("java.lang.Long").MAX_VALUE)
    fitter = fitter if family is None else fitter.withFamily(family)
    fitter = fitter if options.link is None else fitter.withLink(options._link())
    fitter = fitter.withGroupedTerms() if options._groups_terms() else fitter
    with fitter.prepare(api("io.DataSource").of(_frames.table(columns))) as prepared:
        loaded = prepared.data().inMemory().orElseThrow()
        return Rows(loaded.dataset(), prepared.glm(), loaded)


def held_out(options: Options, rows: Rows, data: Any, labels: Floats | None) -> Java:
    """Other rows with the columns of `rows`, as blocks."""
    blocks = java_class("java.util.ArrayList")()
    if rows.loaded is not None:
        columns = (data if isinstance(data, Frame) else Frame.required(data)).columns()
        if labels is not None:
            add_labels(columns, labels)
        source = api("io.DataSource").of(_frames.table(columns))
        reader = options._row_reader().withWeightsOptional(True)
        reader.readBlocks(source, rows.loaded.encoding(), lambda one: blocks.add(one.dataset()))
    elif labels is not None:
        blocks.add(_survival.dataset(data, labels))
    return api("DataBlocks").of(blocks)


def add_labels(columns: dict[str, Column], labels: Floats) -> list[str]:
    """Adds the target, or a Cox model's time and event, and returns their names."""
    names = [_unused(name, columns) for name in ("target", "target_event")[: labels.ndim]]
    columns.update(zip(names, np.ascontiguousarray(np.atleast_2d(labels.T)), strict=True))
    return names


def _unused(name: str, taken: Container[str]) -> str:
    return _unused(name + "_", taken) if name in taken else name
