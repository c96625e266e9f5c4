package org.incnewton.internal.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.linalg.Lbfgs;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;
import org.incnewton.internal.vector.Vectors;

/**
 * L-BFGS on the coordinates that are free, which change from step to step. The pairs hold the loss
 * alone, so they outlive a change of penalty.
 */
final class FaceCorrections {
  private static final int MOST_PAIRS = 20;
  private static final int FEWEST_PAIRS = 5;

  /** Bounds the entries in all the pairs' steps, so that long vectors keep fewer. */
  private static final int ENTRIES = 1 << 20;

  /** A pair with more than this share of its curvature off the face says little about the face. */
  private static final double OFF_FACE = 0.2;

  private record Pair(double[] step, double[] change) {}

  /** A pair on the free coordinates, with the ridge added. Vectors are zero off the face. */
  private record OnFace(double[] step, double[] change, double[] ridge, int[] face, Scalar product)
      implements Lbfgs.Pair {
    @Override
    public Scalar stepDot(Vector vector) {
      return Scalar.of(Vectors.dot(step, vector.read()));
    }

    @Override
    public Scalar changeDot(Vector vector) {
      double[] entries = vector.read();
      double sum = 0;
      for (int j : face) {
        sum += (change[j] + ridge[j] * step[j]) * entries[j];
      }
      return Scalar.of(sum);
    }

    @Override
    public void addStep(Scalar multiplier, Vector target) {
      double[] entries = target.edit();
      double factor = multiplier.value();
      for (int j : face) {
        entries[j] += factor * step[j];
      }
    }

    @Override
    public void addChange(Scalar multiplier, Vector target) {
      double[] entries = target.edit();
      double factor = multiplier.value();
      for (int j : face) {
        entries[j] += factor * (change[j] + ridge[j] * step[j]);
      }
    }
  }

  private final QuadraticModel model;
  private final int capacity;
  private final List<Pair> pairs = new ArrayList<>();
  private final double[] scratch;

  /** The scale that a rough model lacks, from the last pair. */
  double initialScaling = 1;

  FaceCorrections(QuadraticModel model, int size) {
    this.model = model;
    capacity = Math.max(FEWEST_PAIRS, Math.min(MOST_PAIRS, ENTRIES / Math.max(1, size)));
    scratch = new double[size];
  }

  boolean isEmpty() {
    return pairs.isEmpty();
  }

  void forget() {
    pairs.clear();
    initialScaling = 1;
  }

  void learn(Iterate from, Iterate to, boolean[] free, double[] ridge) {
    int size = scratch.length;
    Pair pair =
        pairs.size() == capacity ? pairs.remove(0) : new Pair(new double[size], new double[size]);
    Vectors.combine(to.point, -1, from.point, pair.step);
    Vectors.combine(to.gradient, -1, from.gradient, pair.change);
    pairs.add(pair);
    if (model.isRough()) {
      double[] change = new double[size];
      for (int j = 0; j < size; j++) {
        change[j] = free[j] ? pair.change[j] + ridge[j] * pair.step[j] : 0;
      }
      Vectors.copy(change, scratch);
      model.solve(free, scratch);
      double ratio = Vectors.dot(change, pair.step) / Vectors.dot(change, scratch);
      initialScaling = ratio > 0 && ratio < Double.POSITIVE_INFINITY ? ratio : 1;
    }
  }

  /**
   * Replaces a gradient on the face by what the two-loop recursion adds to the model's own step.
   */
  void correct(boolean[] free, double[] ridge, double[] vector) {
    int[] face = IntStream.range(0, free.length).filter(j -> free[j]).toArray();
    List<OnFace> useful = new ArrayList<>();
    for (Pair pair : pairs) {
      double product = curvature(pair, free, ridge);
      if (product > 0) {
        useful.add(new OnFace(pair.step, pair.change, ridge, face, Scalar.of(product)));
      }
    }
    Vectors.copy(vector, scratch);
    Lbfgs.solve(
        useful,
        inner -> {
          inner.scale(Scalar.of(initialScaling));
          model.solve(free, inner.edit());
        },
        VectorSpace.HOST,
        Vector.of(vector));
    model.solve(free, scratch);
    Vectors.combine(scratch, -1 / initialScaling, vector, vector);
    Vectors.scale(vector, initialScaling);
  }

  /** Step · change on the face, or 0 for a pair that is of no use there. */
  private static double curvature(Pair pair, boolean[] free, double[] ridge) {
    double on = 0;
    double off = 0;
    for (int j = 0; j < free.length; j++) {
      double term = pair.step[j] * (pair.change[j] + ridge[j] * pair.step[j]);
      on += free[j] ? term : 0;
      off += free[j] ? 0 : Math.abs(term);
    }
    return on > Double.MIN_NORMAL && off < OFF_FACE * on ? on : 0;
  }
}
