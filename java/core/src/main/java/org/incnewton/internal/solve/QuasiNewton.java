package org.incnewton.internal.solve;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.incnewton.internal.checkpoint.SavedState;
import org.incnewton.internal.linalg.Lbfgs;
import org.incnewton.internal.vector.RoundedVector;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.VectorSpace;

/** L-BFGS: corrects the preconditioner by the latest steps and changes of gradient. */
final class QuasiNewton {
  private static final int MOST_PAIRS = 30;
  private static final int FEWEST_PAIRS = 5;
  private static final int RECENT_PAIRS = 2;

  /** Bounds the entries in all the pairs' steps, so that long vectors keep fewer. */
  private static final int ENTRIES = 1 << 21;

  private static final Scalar MINUS_ONE = Scalar.of(-1);

  /**
   * A pair whose product is not positive has an infinite one instead, and so corrects nothing. It
   * is dropped once that is known, which on a device is a step later.
   */
  private record Pair(Vector step, Vector change, Scalar product) implements Lbfgs.Pair {
    @Override
    public Scalar stepDot(Vector vector) {
      return step.dot(vector);
    }

    @Override
    public Scalar changeDot(Vector vector) {
      return change.dot(vector);
    }

    @Override
    public void addStep(Scalar multiplier, Vector target) {
      step.addTo(target, multiplier);
    }

    @Override
    public void addChange(Scalar multiplier, Vector target) {
      change.addTo(target, multiplier);
    }

    boolean isUseless() {
      return product.isKnown() && product.value() == Double.POSITIVE_INFINITY;
    }
  }

  private final Preconditioner preconditioner;
  private final VectorSpace space;
  private final int dimension;
  private final int capacity;
  private final List<Pair> pairs = new ArrayList<>();

  /** Forgotten pairs, whose vectors serve again. */
  private final Deque<Pair> spare = new ArrayDeque<>();

  QuasiNewton(Preconditioner preconditioner, VectorSpace space, int dimension) {
    this.preconditioner = preconditioner;
    this.space = space;
    this.dimension = dimension;
    capacity = Math.max(FEWEST_PAIRS, Math.min(MOST_PAIRS, ENTRIES / dimension));
  }

  void forget() {
    spare.addAll(pairs);
    pairs.clear();
  }

  /** For a point that has moved so far that the earlier pairs would mislead. */
  void keepRecent() {
    while (pairs.size() > RECENT_PAIRS) {
      spare.add(pairs.remove(0));
    }
  }

  private Pair pairOf(Vector step, Vector change) {
    return new Pair(step, change, space.positiveOr(step.dot(change), Double.POSITIVE_INFINITY));
  }

  private void dropUseless() {
    pairs.stream().filter(Pair::isUseless).forEach(spare::add);
    pairs.removeIf(Pair::isUseless);
  }

  /** Lets {@code edit} alter each pair's change of gradient, given its step. */
  void adjust(BiConsumer<Vector, Vector> edit) {
    pairs.forEach(pair -> edit.accept(pair.step, pair.change));
    pairs.replaceAll(pair -> pairOf(pair.step, pair.change));
    dropUseless();
  }

  void save(SavedState state) {
    state.putRows("pairs.steps", each(Pair::step));
    state.putRows("pairs.changes", each(Pair::change));
  }

  void restore(SavedState state) {
    double[][] steps = state.getRows("pairs.steps", dimension);
    double[][] changes = state.getRows("pairs.changes", dimension);
    state.require(steps.length == changes.length, "pairs.changes");
    pairs.clear();
    for (int i = Math.max(0, steps.length - capacity); i < steps.length; i++) {
      pairs.add(pairOf(restored(steps[i]), restored(changes[i])));
    }
  }

  private Vector restored(double[] entries) {
    Vector vector = blank();
    vector.copyFrom(space.wrap(entries));
    return vector;
  }

  /** Where even the fewest pairs exceed {@link #ENTRIES}, the host keeps them in half the room. */
  private Vector blank() {
    return space.isOnHost() && dimension > ENTRIES / FEWEST_PAIRS
        ? new RoundedVector(dimension)
        : space.zeros(dimension);
  }

  private double[][] each(Function<Pair, Vector> part) {
    return pairs.stream().map(part).map(Vector::read).toArray(double[][]::new);
  }

  void learn(Iterate from, Iterate to) {
    dropUseless();
    Pair room = pairs.size() == capacity ? pairs.remove(0) : spare.poll();
    Vector step = room == null ? blank() : room.step;
    Vector change = room == null ? blank() : room.change;
    step.combine(to.pointVector, MINUS_ONE, from.pointVector);
    change.combine(to.gradientVector, MINUS_ONE, from.gradientVector);
    pairs.add(pairOf(step, change));
    dropUseless();
  }

  /** Overwrites {@code step} with the estimate of H⁻¹ × gradient, by the two-loop recursion. */
  void solve(Vector gradient, Vector step) {
    Scalar scaling = initialScaling(step);
    step.copyFrom(gradient);
    Lbfgs.solve(
        pairs,
        vector -> {
          preconditioner.solve(vector);
          vector.scale(scaling);
        },
        space,
        step);
  }

  /** The last pair gives a scale to a preconditioner that has none of its own. */
  private Scalar initialScaling(Vector scratch) {
    if (pairs.isEmpty() || preconditioner.hasTrueScale()) {
      return Scalar.of(1);
    }
    Pair last = pairs.get(pairs.size() - 1);
    last.change.copyTo(scratch);
    preconditioner.solve(scratch);
    return space.positiveOr(space.quotient(last.product, last.change.dot(scratch)), 1);
  }
}
