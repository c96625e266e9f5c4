from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def renewals_file() -> Path:
    return ROOT / "examples/synthetic-renewals.csv"


@pytest.fixture
def renewals(renewals_file: Path) -> pd.DataFrame:
    return pd.read_csv(renewals_file)


@pytest.fixture
def clouds() -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Rows that float32 holds exactly, and three overlapping classes of unequal size."""
    random = np.random.default_rng(0)
    y = random.choice(3, 300, p=[0.6, 0.3, 0.1])
    X = random.normal(size=(300, 5)) + np.eye(3, 5)[y]
    return X.astype(np.float32).astype(np.float64), y
