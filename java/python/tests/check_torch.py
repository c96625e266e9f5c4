"""Tensors. PyTorch is too large for CI, so give this file to pytest where it is installed."""

import numpy as np
import pytest
import torch
from sklearn.linear_model import Ridge

from incnewton import GlmRegressor


@pytest.mark.parametrize("dtype", [torch.float64, torch.float32, torch.float16, torch.bfloat16])
def test_a_tensor_gives_the_ridge(dtype: torch.dtype) -> None:
    X = torch.randn(50, 3, generator=torch.manual_seed(0)).to(dtype).requires_grad_()
    y, weights = torch.arange(50) % 3, 1 + torch.arange(50) % 2
    rows = X.detach().double().numpy()
    expected = Ridge(1).fit(rows, y.numpy(), weights.numpy()).predict(rows)
    found = GlmRegressor(l2=1, tol=1e-14).fit(X, y, weights).predict(X)
    np.testing.assert_allclose(found, expected, atol=1e-6)


def test_a_tensor_on_another_device_is_refused() -> None:
    with pytest.raises(ValueError, match=r"tensor\.cpu\(\)"):
        GlmRegressor().fit(torch.empty(3, 1, device="meta"), [1, 2, 3])
