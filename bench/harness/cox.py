"""Cox's partial likelihood with Efron's ties, written out for a few hundred rows.

The labels have two columns: the time, and 1 for an event or 0 for a censored row.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class PartialLikelihood:
    def __init__(self, labels: Floats) -> None:
        times, self._events = labels.T
        ended = np.sort(times[self._events == 1])
        tied = (times == ended[:, None]) & (self._events == 1)
        earlier_ties = np.arange(len(ended)) - np.searchsorted(ended, ended)
        # Events by rows: how much of each row is still at risk at each event.
        self._at_risk = (times >= ended[:, None]) - tied * (earlier_ties / tied.sum(1))[:, None]

    def loss(self, margins: Floats) -> float:
        shifted = margins - margins.max()
        return float(np.log(self._at_risk @ np.exp(shifted)).sum() - self._events @ shifted)

    def chances(self, margins: Floats) -> Floats:
        """Events by rows: the chance that the row is the one with that event."""
        risks = self._at_risk * np.exp(margins - margins.max())
        return np.asarray(risks / risks.sum(axis=1, keepdims=True))
