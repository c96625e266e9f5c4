package org.incnewton.internal.proof;

import java.util.Arrays;
import java.util.function.BiConsumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;

/** The factor of the rows' curvature and the ridge on the coordinates of a face. */
final class FaceFactor implements AutoCloseable {
  /** The share of its diagonal that a matrix gains at first, since its columns may be dependent. */
  private static final double LEAST_DAMPING = 1e-15;

  private final Backend backend;
  private final double[] ridge;
  private final BiConsumer<int[], Curvature> addRows;
  private int[] members = {};
  private @Nullable Curvature factor;

  /** {@code addRows} adds the rows' curvature on some coordinates to a matrix of their size. */
  FaceFactor(Backend backend, double[] ridge, BiConsumer<int[], Curvature> addRows) {
    this.backend = backend;
    this.ridge = ridge;
    this.addRows = addRows;
  }

  /** Solves in place on these coordinates, which are in rising order. */
  void solve(int[] face, double[] vector) {
    if (face.length == 0) {
      return;
    }
    Curvature current = factor != null && Arrays.equals(face, members) ? factor : make(face);
    double[] packed = Arrays.stream(members).mapToDouble(j -> vector[j]).toArray();
    current.solve(packed);
    for (int a = 0; a < packed.length; a++) {
      vector[members[a]] = packed[a];
    }
  }

  private Curvature make(int[] face) {
    close();
    members = face;
    Curvature made = backend.curvature(face.length, Precision.FLOAT64);
    factor = made;
    addRows.accept(face, made);
    double[] diagonal = new double[face.length];
    made.diagonal(diagonal);
    double[] shift = new double[face.length];
    double damping = LEAST_DAMPING;
    do {
      for (int a = 0; a < shift.length; a++) {
        // No row can answer for a coordinate without curvature, so any step serves.
        double wanted = ridge[face[a]] + damping * diagonal[a];
        shift[a] = wanted >= Double.MIN_NORMAL ? wanted : 1;
      }
      damping *= 10;
    } while (made.factor(shift) != Curvature.FACTORED && damping < 1);
    return made;
  }

  @Override
  public void close() {
    if (factor != null) {
      factor.close();
      factor = null;
    }
  }
}
