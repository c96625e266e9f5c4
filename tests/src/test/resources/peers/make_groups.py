"""Prints adelie's group lassos of the DNA data, whose columns come in threes, for GroupFitsTest.

Install adelie and scikit-learn, and run this file with the path of LIBSVM's dna.scale.
"""

import sys

import adelie
import numpy as np
from scipy import special
from sklearn.datasets import load_svmlight_file

SIZE = 3
L1 = 12.0


def optimum(path: str, family: str) -> tuple[float, int]:
    """The objective at adelie's answer, and its number of groups that are not 0."""
    sparse, labels = load_svmlight_file(path)
    x = np.asfortranarray(sparse.toarray())
    rows, columns = x.shape
    classes = (labels[:, None] == np.unique(labels)).astype(float)
    outputs = classes.shape[1] if family == "multinomial" else 1
    losses = {
        "gaussian": adelie.glm.gaussian(labels),
        "poisson": adelie.glm.poisson(labels),
        "multinomial": adelie.glm.multinomial(classes),
    }
    weight = np.sqrt(SIZE * outputs)
    # adelie averages the loss over the rows and the outputs.
    state = adelie.grpnet(
        x,
        losses[family],
        groups=np.arange(0, columns, SIZE),
        penalty=np.full(columns // SIZE, weight),
        lmda_path=np.geomspace(10, 1, 10) * L1 / (rows * outputs),
        early_exit=False,
        tol=1e-15,
        irls_tol=1e-15,
        progress_bar=False,
    )
    beta = state.betas[-1].toarray().reshape(columns, outputs)
    eta = x @ beta + state.intercepts[-1]
    loss = {
        "gaussian": (labels - eta[:, 0]) ** 2 / 2,
        "poisson": np.exp(eta[:, 0]) - labels * eta[:, 0],
        "multinomial": special.logsumexp(eta, axis=1) - (classes * eta).sum(axis=1),
    }[family]
    lengths = np.linalg.norm(beta.reshape(columns // SIZE, -1), axis=1)
    return float(loss.sum() + L1 * weight * lengths.sum()), int(np.count_nonzero(lengths))


if __name__ == "__main__":
    for name in ("gaussian", "poisson", "multinomial"):
        print(name, *optimum(sys.argv[1], name), sep=", ")
