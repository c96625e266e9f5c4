"""Puts Java's exceptions and the library's messages in Python's terms."""

import gc
import re
from collections.abc import Iterator
from contextlib import contextmanager

import jpype

from incnewton._jvm import Java, java_class

_SPARE_BYTES = 4 << 20

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_ARGUMENTS = rf'(?:{_QUOTED}|[^"()])*'
_TOKEN = re.compile(
    rf"{_QUOTED}|\b(?P<infinity>Infinity)\b|(?<![^\s(])with(?P<setting>[A-Z]\w*)"
    rf"(?:\((?:\w+\.of\((?P<list>{_ARGUMENTS})\)|(?P<value>{_ARGUMENTS}))\))?"
)

# The keyword for each setting that has another name here.
_KEYWORDS = {
    "Absorbed": "absorb",
    "ClassWeights": "class_weight",
    "Clusters": "cluster",
    "CrossValidation": "cv",
    "Fixed": "fix",
    "Folds": "cv",
    "Ignored": "ignore",
    "Intercept": "fit_intercept",
    "LowerBound": "lower",
    "NonNegative": "nonnegative",
    "Score": "scoring",
    "Selection": "select",
    "Steps": "path",
    "Tolerance": "tol",
    "UpperBound": "upper",
}
_PHRASES = {
    "EstimatedParameter": "delta='auto'",
    "EstimatedScale": "scale='auto'",
    "GroupedTerms": "groups='terms'",
    "Intervals": "standard_errors=True",
    "LeaveOneOut": "cv='loo'",
    "MissingDropped": "missing='drop'",
    "MissingValues": "None in its place",
    "UnseenLevelsIgnored": "unseen_levels='ignore'",
}


def in_python_terms(message: object) -> str:
    """The library names a setting as Java calls it: `withL2(1)` becomes `l2=1`.

    The user's own text is in double quotes, and stays as it is.
    """
    return _TOKEN.sub(_rewritten, str(message))


def _rewritten(found: re.Match[str]) -> str:
    setting = found["setting"]
    if setting is None:
        return "inf" if found["infinity"] else found[0]
    if setting in _PHRASES:
        return _PHRASES[setting]
    keyword = _KEYWORDS.get(setting) or re.sub(r"(?<=.)([A-Z])", r"_\1", setting).lower()
    if found["list"]:
        return f"{keyword}=[{found['list']}]"
    return f"{keyword}={_literal(found['value'])}" if found["value"] else keyword


def _literal(value: str) -> str:
    if value in ("true", "false"):
        return value.title()
    if pair := re.fullmatch(rf"({_QUOTED}), *(\S+)", value):
        return f"{{{pair[1]}: {pair[2]}}}"
    if re.fullmatch(r"[A-Za-z][\w.-]*", value):
        return repr(
            value.rpartition(".")[2]
            .lower()
            .replace("incremental", "in")
            .replace("one_se", "one-se")
        )
    return value


@contextmanager
def python_errors() -> Iterator[None]:
    """Raises a built-in exception, with no Java trace, for each that the library means to throw."""
    try:
        yield
    except jpype.JException as thrown:
        error = _translated(thrown)
        if error is None:
            raise
        raise error from None


def _translated(thrown: Java) -> Exception | None:
    def is_a(name: str) -> bool:
        return isinstance(thrown, java_class(name))

    message = in_python_terms(thrown.getMessage())
    if is_a("java.lang.OutOfMemoryError"):
        return _out_of_heap("the work needs more memory")
    if is_a("org.incnewton.io.DataTooLargeException") or re.search(r"; allow .*-Xmx", message):
        return _out_of_heap(message.rpartition("; ")[0] or message)
    if is_a("java.lang.IllegalArgumentException"):
        return ValueError(message)
    if is_a("java.io.UncheckedIOException"):
        return _translated(thrown.getCause())
    if is_a("java.nio.file.NoSuchFileException"):
        return FileNotFoundError(message)
    if is_a("java.io.IOException"):
        return OSError(message)
    if is_a("org.incnewton.DeviceException") or is_a("java.lang.IllegalStateException"):
        return RuntimeError(message)
    return None


def require_heap(size: float) -> None:
    """Refuses so many bytes beforehand, since JPype cannot survive a heap that stays full."""
    runtime = java_class("java.lang.Runtime").getRuntime()

    def fits() -> bool:
        free = runtime.maxMemory() - runtime.totalMemory() + runtime.freeMemory()
        return bool(size + _SPARE_BYTES <= free)

    if not fits():
        gc.collect()
        runtime.gc()
        if not fits():
            raise _out_of_heap(f"the rows need {size / 2**20:,.0f} MB more than is in use")


def _out_of_heap(cause: str) -> MemoryError:
    limit = java_class("java.lang.Runtime").getRuntime().maxMemory() >> 20
    return MemoryError(
        f"{cause}; Java's heap is limited to {limit:,} MB. Raise it in a new process, before the"
        f" first fit: incnewton.set_heap_limit('{-(-2 * limit // 1024)}g'), or the environment"
        " variable INCNEWTON_HEAP_LIMIT"
    )
