"""An exact solver for sums of many smooth functions, as scikit-learn estimators and `minimize`.

Java starts with the first fit, and not on import.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from incnewton._estimators import GlmClassifier, GlmRegressor
    from incnewton._jvm import devices, set_heap_limit
    from incnewton._loading import load
    from incnewton._logistic import LogisticRegression
    from incnewton._sums import Minimum, minimize

__all__ = [
    "GlmClassifier",
    "GlmRegressor",
    "LogisticRegression",
    "Minimum",
    "devices",
    "load",
    "minimize",
    "set_heap_limit",
]

# Each name is imported when it is first used, so that the command does not wait for scikit-learn.
_MODULES = {
    "GlmClassifier": "_estimators",
    "GlmRegressor": "_estimators",
    "LogisticRegression": "_logistic",
    "Minimum": "_sums",
    "devices": "_jvm",
    "load": "_loading",
    "minimize": "_sums",
    "set_heap_limit": "_jvm",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'incnewton' has no attribute {name!r}")
    return getattr(import_module(f"incnewton.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
