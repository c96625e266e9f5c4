"""A classifier's labels, of any type, as the numbers that the library takes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import column_or_1d

from incnewton._arrays import Floats, floats_of, texts_of
from incnewton._frames import label_text
from incnewton._jvm import Java, api, java_class
from incnewton._options import number, one_of

ClassWeight = Mapping[Any, float] | Literal["balanced"] | None


@dataclass(frozen=True)
class Classes:
    """`names` holds what 0, 1, 2, ... stand for, or is None where the classes are numbers."""

    names: NDArray[Any] | None
    dtype: np.dtype[Any]

    @staticmethod
    def code(y: NDArray[Any]) -> tuple["Classes", Floats]:
        if y.dtype == object and any(label is None or label != label for label in y):
            raise ValueError("y has a missing label")
        check_classification_targets(y)
        if y.dtype.kind in "iuf" and np.abs(y).max() <= 2**53:
            return Classes(None, y.dtype), y.astype(np.float64)
        names, codes = np.unique(y, return_inverse=True)
        return Classes(names, y.dtype), codes.astype(np.float64)

    @staticmethod
    def of(encoding: Java) -> "Classes":
        """Those that the library found in a table or a model file."""
        names = np.array(texts_of(encoding.textLabels()), object)
        return Classes(names if len(names) else None, np.dtype(np.float64))

    def labels_of(self, y: Any) -> Floats:
        """The numbers for the labels of other rows. A text that is no class gets -1."""
        labels = column_or_1d(y, warn=True)
        if self.names is None:
            return np.asarray(labels, np.float64)
        codes = {name: code for code, name in enumerate(self.names.tolist())}
        return np.array([codes.get(label, -1) for label in labels.tolist()], np.float64)

    def texts(self) -> list[str]:
        return [] if self.names is None else [label_text(name) for name in self.names]

    def in_model(self, model: Java) -> NDArray[Any]:
        labels = floats_of(model.classes())
        return labels.astype(self.dtype) if self.names is None else self.names[labels.astype(int)]

    def weights(self, class_weight: ClassWeight) -> Java:
        if not isinstance(class_weight, Mapping):
            one_of("class_weight", class_weight, "balanced")
            return api("ClassWeights").balanced()
        boxed = java_class("java.lang.Double")
        factors = java_class("java.util.HashMap")()
        for label, factor in self._by_label(class_weight).items():
            factors.put(boxed(label), boxed(number("a class weight", factor)))
        return api("ClassWeights").of(factors)

    def _by_label(self, by_class: Mapping[Any, float]) -> dict[float, float]:
        if self.names is None:
            return {number("a class in class_weight", key): by_class[key] for key in by_class}
        codes = {name: float(code) for code, name in enumerate(self.names.tolist())}
        strays = [key for key in by_class if key not in codes]
        # A fold may lack a class.
        if strays and any(name not in by_class for name in codes):
            raise ValueError(f"class_weight names {strays[0]!r}, but the classes are {list(codes)}")
        return {codes[key]: by_class[key] for key in by_class if key in codes}
