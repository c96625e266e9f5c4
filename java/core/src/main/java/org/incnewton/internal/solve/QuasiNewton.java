package org.incnewton.internal.solve;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.solve.CurvatureModel.Quality;

/** L-BFGS: corrects the preconditioner by the latest steps and changes of gradient. */
final class QuasiNewton {
  private static final int MOST_PAIRS = 30;
  private static final int FEWEST_PAIRS = 5;
  private static final int RECENT_PAIRS = 2;

  /** Bounds the entries in all the pairs' steps, so that long vectors keep fewer. */
  private static final int ENTRIES = 1 << 21;

  private record Pair(double[] step, double[] change, double product) {}

  private final Preconditioner preconditioner;
  private final int capacity;
  private final List<Pair> pairs = new ArrayList<>();

  QuasiNewton(Preconditioner preconditioner, int dimension) {
    this.preconditioner = preconditioner;
    capacity =
        preconditioner.followsEveryStep()
            ? RECENT_PAIRS
            : Math.max(FEWEST_PAIRS, Math.min(MOST_PAIRS, ENTRIES / dimension));
  }

  void forget() {
    pairs.clear();
  }

  /** Lets {@code edit} alter each pair's change of gradient, given its step. */
  void adjust(BiConsumer<double[], double[]> edit) {
    pairs.forEach(pair -> edit.accept(pair.step, pair.change));
    pairs.replaceAll(pair -> new Pair(pair.step, pair.change, Vectors.dot(pair.step, pair.change)));
    pairs.removeIf(pair -> !(pair.product > Double.MIN_NORMAL));
  }

  void keep(SavedState state, int n) {
    double[][] steps = state.keepRows("pairs.steps", n, () -> each(Pair::step));
    double[][] changes = state.keepRows("pairs.changes", n, () -> each(Pair::change));
    state.require(steps.length == changes.length, "pairs.changes");
    if (state.restores()) {
      pairs.clear();
      for (int i = Math.max(0, steps.length - capacity); i < steps.length; i++) {
        pairs.add(new Pair(steps[i], changes[i], Vectors.dot(steps[i], changes[i])));
      }
    }
  }

  private double[][] each(Function<Pair, double[]> part) {
    return pairs.stream().map(part).toArray(double[][]::new);
  }

  void learn(Iterate from, Iterate to) {
    int n = from.point.length;
    Pair spare =
        pairs.size() == capacity ? pairs.remove(0) : new Pair(new double[n], new double[n], 0);
    Vectors.combine(to.point, -1, from.point, spare.step);
    Vectors.combine(to.gradient, -1, from.gradient, spare.change);
    double product = Vectors.dot(spare.step, spare.change);
    if (product > Double.MIN_NORMAL && product < Double.POSITIVE_INFINITY) {
      pairs.add(new Pair(spare.step, spare.change, product));
    }
  }

  /** Overwrites {@code step} with the estimate of H⁻¹ × gradient, by the two-loop recursion. */
  void solve(double[] gradient, double[] step) {
    double stretch = stretch(step);
    Vectors.copy(gradient, step);
    double[] shares = new double[pairs.size()];
    for (int i = pairs.size() - 1; i >= 0; i--) {
      Pair pair = pairs.get(i);
      shares[i] = Vectors.dot(pair.step, step) / pair.product;
      Vectors.combine(step, -shares[i], pair.change, step);
    }
    preconditioner.solve(step);
    Vectors.scale(step, stretch);
    for (int i = 0; i < pairs.size(); i++) {
      Pair pair = pairs.get(i);
      double back = Vectors.dot(pair.change, step) / pair.product;
      Vectors.combine(step, shares[i] - back, pair.step, step);
    }
  }

  /** A rough preconditioner has no true scale, so the last pair gives it one. */
  private double stretch(double[] scratch) {
    if (pairs.isEmpty()
        || preconditioner.quality() != Quality.ROUGH
        || preconditioner.followsEveryStep()) {
      return 1;
    }
    Pair last = pairs.get(pairs.size() - 1);
    Vectors.copy(last.change, scratch);
    preconditioner.solve(scratch);
    double stretch = last.product / Vectors.dot(last.change, scratch);
    return stretch > 0 && stretch < Double.POSITIVE_INFINITY ? stretch : 1;
  }
}
