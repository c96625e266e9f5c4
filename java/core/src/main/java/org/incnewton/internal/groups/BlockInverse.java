package org.incnewton.internal.groups;

import org.incnewton.internal.penalty.GroupPenalty;

/**
 * The inverse of diag(d) + κ (I − u uᵀ) in each group, by the Sherman-Morrison formula: it is
 * diag(1 / (d + κ)) + v vᵀ.
 *
 * @param inverses 1 / (d + κ), by place
 * @param vectors v, by place
 */
record BlockInverse(GroupPenalty penalty, double[] inverses, double[] vectors) {
  /** The curvatures κ are by group, and finite. */
  static BlockInverse of(Face face, double[] curvatures, double[] diagonal) {
    int[] groups = face.penalty.groups();
    double[] inverses = new double[groups.length];
    double[] vectors = new double[groups.length];
    double[] radial = new double[curvatures.length];
    for (int j = 0; j < groups.length; j++) {
      inverses[j] = 1 / (diagonal[j] + curvatures[groups[j]]);
      vectors[j] = face.directions[j] * inverses[j];
      radial[groups[j]] += vectors[j] * face.directions[j] * diagonal[j];
    }
    for (int j = 0; j < groups.length; j++) {
      vectors[j] *= vectors[j] == 0 ? 0 : Math.sqrt(curvatures[groups[j]] / radial[groups[j]]);
    }
    return new BlockInverse(face.penalty, inverses, vectors);
  }

  /** The two may be one array. */
  void multiply(double[] vector, double[] product) {
    double[] shares = penalty.dots(vectors, vector);
    int[] groups = penalty.groups();
    for (int j = 0; j < groups.length; j++) {
      product[j] = inverses[j] * vector[j] + shares[groups[j]] * vectors[j];
    }
  }
}
