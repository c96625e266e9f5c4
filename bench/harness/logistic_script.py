"""What a scikit-learn user would write in place of `incnewton fit FILE --l2 1 --json`."""

import json
import sys

from sklearn.datasets import load_svmlight_file
from sklearn.linear_model import LogisticRegression

if __name__ == "__main__":
    model = LogisticRegression(solver="newton-cholesky", tol=1e-6)
    model.fit(*load_svmlight_file(sys.argv[1]))
    coefficients = {str(index): value for index, value in enumerate(model.coef_[0], start=1)}
    print(json.dumps({"coefficients": coefficients | {"(intercept)": model.intercept_[0]}}))
