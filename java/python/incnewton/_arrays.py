"""Moves numbers between NumPy and Java, a block at a time, so that the rows are copied once."""

import ctypes
import sys
from collections.abc import Iterable, Iterator
from typing import Any

import jpype
import jpype.nio
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from incnewton._errors import require_heap
from incnewton._jvm import Java, api, java_class

Floats = NDArray[np.float64]

_BLOCK_CELLS = 1 << 19

# What Java keeps for a row beside its numbers: a header, a reference and a label.
_ROW_BYTES = 40


def untensored(data: Any) -> Any:
    """A view of a PyTorch tensor as an array. Anything else stays as it is."""
    torch = sys.modules.get("torch")
    if torch is None or not isinstance(data, torch.Tensor):
        return data
    if data.device.type != "cpu":
        raise ValueError(f"the tensor is on {data.device}; give tensor.cpu()")
    if data.layout != torch.strided:
        raise ValueError("the tensor is sparse; give a SciPy matrix, or tensor.to_dense()")
    return (data.float() if data.dtype == torch.bfloat16 else data).detach().numpy()


def doubles(values: ArrayLike) -> Java:
    return jpype.JArray(jpype.JDouble)(np.ascontiguousarray(values, np.float64))


def ints(values: ArrayLike) -> Java:
    return jpype.JArray(jpype.JInt)(np.ascontiguousarray(values, np.int32))


def strings(texts: Iterable[str | None]) -> Java:
    return jpype.JArray(jpype.JString)(list(texts))


def string_list(texts: str | Iterable[str] | None) -> Java:
    """A lone text stands for a list of it."""
    several = [texts] if isinstance(texts, str) else [] if texts is None else texts
    return java_class("java.util.Arrays").asList(strings(map(str, several)))


def floats_of(array: Java) -> Floats:
    return np.array(array, np.float64)


def texts_of(texts: Java) -> list[str]:
    joined = str(api("python.Results").joined(texts))
    return joined.split("\0")[:-1] if joined else [str(text) for text in texts]


def view(block: NDArray[Any]) -> Java:
    """A contiguous array's memory as a buffer, which must not be used once the array is gone.

    A buffer of the array itself would keep every block alive until Java collected its garbage.
    """
    memory = (ctypes.c_char * block.nbytes).from_address(block.ctypes.data)
    return jpype.nio.convertToDirectBuffer(memory)


def row_blocks(rows: int, cells: float) -> Iterator[slice]:
    """Runs of rows that have so many cells each, few enough to stay in the cache."""
    step = max(1, int(_BLOCK_CELLS / max(1, cells)))
    return (slice(first, min(rows, first + step)) for first in range(0, rows, step))


def dataset(matrix: Any, labels: Floats) -> Java:
    """From a sparse matrix, or anything with a shape and a dtype whose slices are arrays."""
    if sparse.issparse(matrix):
        return _sparse_dataset(matrix, labels)
    return api("Dataset").dense(dense_rows(matrix), doubles(labels))


def dense_rows(matrix: Any) -> Java:
    """An array of floats for each row where those hold it exactly, and otherwise of doubles."""
    count, columns = matrix.shape
    single = np.can_cast(matrix.dtype, np.float32)
    require_heap(count * (_ROW_BYTES + columns * (4 if single else 8)))
    rows = jpype.JArray(jpype.JFloat if single else jpype.JDouble, 2)(count)
    for part in row_blocks(count, columns):
        block = np.ascontiguousarray(matrix[part], np.float32 if single else np.float64)
        api("python.Blocks").copyRows(view(block), columns, rows, part.start, part.stop)
    return rows


def _sparse_dataset(matrix: Any, labels: Floats) -> Java:
    count, columns = matrix.shape
    require_heap(count * _ROW_BYTES + 12 * matrix.nnz)
    rows = api("Dataset").sparseBuilder()
    for part in row_blocks(count, matrix.nnz / count):
        block = matrix[part]
        if not block.has_canonical_format:
            block = block.copy()
            block.sum_duplicates()
        lengths = ints(np.diff(block.indptr))
        indices = np.ascontiguousarray(block.indices, np.int32)
        values = np.ascontiguousarray(block.data, np.float64)
        api("python.Blocks").addSparseRows(
            rows, lengths, view(indices), view(values), doubles(labels[part])
        )
    return rows.build(columns)
