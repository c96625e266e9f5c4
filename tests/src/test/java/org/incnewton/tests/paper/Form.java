package org.incnewton.tests.paper;

import java.util.Arrays;
import java.util.function.DoubleFunction;
import org.incnewton.Component;

/** The ways in which a component of rank one may give its Hessian. */
enum Form {
  DENSE,
  LOW_RANK,
  ABSENT,
  MIXED;

  /** ℓ(a·x), given as ℓ, ℓ′ and ℓ″. */
  Component row(int index, double[] a, DoubleFunction<double[]> loss) {
    Form form = this == MIXED ? values()[index % 3] : this;
    return (x, derivatives) -> {
      double eta = 0;
      for (int j = 0; j < a.length; j++) {
        eta += a[j] * x[j];
      }
      double[] parts = loss.apply(eta);
      Arrays.setAll(derivatives.gradient(), j -> parts[1] * a[j]);
      if (form == DENSE && derivatives.wantsHessian()) {
        derivatives.addDense(Dense.outer(parts[2], a));
      } else if (form == LOW_RANK) {
        derivatives.addRankOne(parts[2], a);
      }
      return parts[0];
    };
  }

  /** ℓ, ℓ′ and ℓ″ for a label of ±1. */
  static double[] logistic(double eta, double sign) {
    double miss = 1 / (1 + Math.exp(sign * eta));
    return new double[] {Math.log1p(Math.exp(-sign * eta)), -sign * miss, miss * (1 - miss)};
  }
}
