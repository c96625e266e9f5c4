"""What a Cox model needs beside the others: labels of times and events, and its own score."""

from typing import Any

import numpy as np
from sklearn.utils.validation import check_array

from incnewton import _arrays, _frames
from incnewton._arrays import Floats, doubles, floats_of
from incnewton._frames import Column, Frame
from incnewton._jvm import Java, api


def times_and_events(y: Any) -> Floats:
    """From two such columns, or from scikit-survival's records of an event and a time."""
    if isinstance(y, np.ndarray) and y.dtype.names is not None:
        y = np.column_stack([y[name] for name in reversed(y.dtype.names)])
    if np.ndim(y) != 2 or np.shape(y)[1] != 2:
        raise ValueError("for the cox family y has two columns: the time, and 1 for an event")
    return np.asarray(check_array(y, dtype=np.float64, input_name="y"))


def dataset(matrix: Any, labels: Floats) -> Java:
    """The rows of any family, whose labels are one column or these two."""
    if labels.ndim == 1:
        return _arrays.dataset(matrix, labels)
    return _arrays.dataset(matrix, labels[:, 0]).withEvents(doubles(labels[:, 1]))


def concordance_of_matrix(saved: Java, matrix: Any, labels: Floats) -> float:
    return float(api("Scores").of(saved.model(), dataset(matrix, labels)).concordance())


def concordance_of_table(saved: Java, reader: Java, columns: dict[str, Column]) -> float:
    return float(api("python.Results").concordance(saved, reader, _frames.table(columns)))


def survival_of_matrix(saved: Java, matrix: Any, times: Floats) -> Floats:
    rows = _arrays.dataset(matrix, np.zeros(matrix.shape[0]))
    return floats_of(saved.model().survival(rows, doubles(times)))


def survival_of_table(saved: Java, reader: Java, frame: Frame, times: Floats) -> Floats:
    columns = frame.columns()
    chances = api("python.Results").survival(saved, reader, _frames.table(columns), doubles(times))
    return floats_of(chances).reshape(-1, len(times))
