package org.incnewton.internal.minimize;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.vector.Vectors;

/** Recognises a direction of recession: one in which the objective falls for ever. */
final class Recession {
  /** No unknown of a finite minimum is this large, unless it starts near here. */
  static final double FAR = 1e50;

  /** An unknown that has grown this many times is suspect. */
  private static final double GROWTH = 1e10;

  private static final int[] NONE = {};

  private final SumFunction function;
  private final SumTask task;
  private final double suspect;

  Recession(SumFunction function) {
    this.function = function;
    task = function.task;
    suspect = GROWTH * Math.max(1, Vectors.largest(task.start()));
  }

  boolean isOutOfSight(Point point) {
    return !point.isFinite() || Vectors.largest(point.x) >= Math.max(FAR, suspect);
  }

  /** The unknowns that are about as large as the largest. */
  static int[] largest(Point point) {
    double least = Vectors.largest(point.x) / 100;
    return IntStream.range(0, point.x.length).filter(j -> Math.abs(point.x[j]) >= least).toArray();
  }

  /** A lower point much further out, if there is one. A huge objective makes any gap look small. */
  @Nullable
  Point further(Point here) {
    if (Vectors.largest(here.x) < suspect) {
      return null;
    }
    double[] outward = new double[here.x.length];
    Arrays.stream(largest(here)).forEach(j -> outward[j] = here.x[j]);
    Point far = function.evaluateAlong(here, 1e3, outward, here.order, new Point(outward.length));
    return far.value < here.value - Math.abs(here.value) ? far : null;
  }

  /**
   * The unknowns that are on their way to infinity, where the Newton step gains almost nothing and
   * is still long. Far along that step a true minimum would rise again.
   */
  int[] approaching(Point here, double[] step, double gap) {
    IntPredicate outward =
        j ->
            step[j] / here.x[j] > 1e-3
                && Double.isInfinite(step[j] > 0 ? task.upper()[j] : task.lower()[j]);
    int[] moving = task.l2() > 0 ? NONE : IntStream.range(0, step.length).filter(outward).toArray();
    if (moving.length == 0 || !(gap > 0)) {
      return NONE;
    }
    double length = Math.max(32, Math.sqrt(1e4 * here.noise() / gap));
    if (!(rise(here, length, step) <= length * length * gap / 1000)
        || !steepensBehind(here, step, gap, length)) {
      return NONE;
    }
    double longest = Arrays.stream(moving).mapToDouble(j -> Math.abs(step[j])).max().orElse(0);
    return Arrays.stream(moving).filter(j -> Math.abs(step[j]) >= longest / 10).toArray();
  }

  /** A tail rises far faster than the Newton model on the way back, and a flat valley does not. */
  private boolean steepensBehind(Point here, double[] step, double gap, double longest) {
    for (double length = Math.max(2, longest / 1024); length <= longest; length *= 2) {
      double predicted = (length + 2) * length * gap;
      if (!(rise(here, -length, step) <= 2 * predicted + 10 * here.noise())) {
        return true;
      }
    }
    return false;
  }

  private double rise(Point here, double length, double[] step) {
    Point trial = new Point(step.length);
    return function.evaluateAlong(here, length, step, here.order, trial).value - here.value;
  }
}
