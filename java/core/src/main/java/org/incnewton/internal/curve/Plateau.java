package org.incnewton.internal.curve;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import org.incnewton.Status;
import org.incnewton.internal.spi.CurveLoss.Weighting;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.vector.Vectors;

/**
 * Tells a minimum from the other places where the slope vanishes: a plateau, and the far end of a
 * runaway. There a parameter has lost an effect that it has elsewhere. That sets them apart from a
 * formula such as a·b·x, whose parameters are redundant at every point.
 */
final class Plateau {
  /** A column has lost its own effect when this share of its norm, or less, is its own. */
  private static final double LOST = 1e-9;

  /** It has one beyond doubt, even with derivatives by differences, above this share. */
  private static final double CLEAR = 1e-5;

  /** A parameter is faint when all of it moves the curve by less than this share of the misfit. */
  private static final double FAINT = 1e-6;

  /** A change in the residuals within this many times their rounding is none. */
  private static final double ROUNDINGS = 100;

  /** A misfit above this share of the labels is not the work of rounding in a sound formula. */
  private static final double POOR = 1e-4;

  private static final int PROBES = 32;
  private static final int PROBE_ROWS = 512;
  private static final int RESIZED = 12;

  private final CurveTask task;
  private final Linearization end;
  private final Linearization probe;
  private final RowRange all;
  private final double[] units;

  /** The units take the task's parameters to the user's. */
  Plateau(CurveTask task, Models models, double[] units) {
    this.units = units;
    this.task = task;
    end = models.current();
    probe = models.trial();
    all = RowRange.all(task.problem().rows());
  }

  /**
   * The ending, with its convergence withdrawn if it is no minimum.
   *
   * @param elsewhere points at which the curve may have its usual shape
   */
  Ending judge(Ending ending, Supplier<List<double[]>> elsewhere) {
    if (ending.status() != Status.CONVERGED
        || !end.evaluate(all, ending.point(), Weighting.PLAIN)) {
      return ending;
    }
    Distance distance = Distance.of(end, all, task);
    return silent(distance)
        .or(() -> merged(elsewhere))
        .or(() -> drowned(distance))
        .map(reason -> ending.with(Status.NOT_CONVERGED, reason))
        .orElse(ending);
  }

  /** A parameter that the curve ignores, or whose last effect fades as it grows. */
  private Optional<String> silent(Distance distance) {
    double faint = FAINT * misfit(end) + ROUNDINGS * distance.rounding();
    for (int j = 0; j < end.point.length; j++) {
      // A bound may stop a parameter that would run away, or switch off the term that it is in.
      if (end.atBounds.get(j) || (end.norms[j] == 0 && !end.atBounds.isEmpty())) {
        continue;
      }
      String name = task.names().get(j);
      String value = String.format(Locale.ROOT, "%.6g", end.point[j] * units[j]);
      if (end.norms[j] == 0 && end.objective() > 0) {
        return Optional.of("no residual responds to " + name + " at " + value);
      }
      if (end.norms[j] * Math.abs(end.point[j]) <= faint && fades(j, distance)) {
        return Optional.of(name + " runs away: beyond " + value + " the fit is as good");
      }
    }
    return Optional.empty();
  }

  /** Terms so large that their rounding hides a step which would plainly help a poor fit. */
  private Optional<String> drowned(Distance distance) {
    boolean poor = task.labelNorm() > 0 && misfit(end) > POOR * task.labelNorm();
    return poor && distance.isFlat() && distance.decrement() > distance.scatter()
        ? Optional.of("the parameters have run away to where rounding hides the way on")
        : Optional.empty();
  }

  private boolean fades(int j, Distance distance) {
    double[] further = end.point.clone();
    further[j] *= 2;
    double slack = distance.noise() + Math.pow(ROUNDINGS * distance.rounding(), 2);
    return evaluate(all, further)
        && probe.objective() <= end.objective() + slack
        && probe.norms[j] < end.norms[j] / 2;
  }

  /** Parameters that act as one here, though not everywhere. */
  private Optional<String> merged(Supplier<List<double[]>> elsewhere) {
    BitSet lost = end.weakColumns(LOST, 0);
    if (lost.isEmpty() || isExact() || !end.atBounds.isEmpty()) {
      return Optional.empty();
    }
    BitSet involved = Uncertainty.undetermined(end, lost);
    RowRange sample = RowRange.spread(0, Math.min(PROBE_ROWS, all.total()), all.total());
    for (double[] point : probes(elsewhere.get())) {
      if (evaluate(sample, point)) {
        BitSet weak = probe.weakColumns(CLEAR, FAINT * misfit(probe));
        weak.and(involved);
        if (weak.cardinality() < lost.cardinality()) {
          String names = involved.stream().mapToObj(task.names()::get).collect(joining(", "));
          return Optional.of("the data cannot tell " + names + " apart on this plateau");
        }
      }
    }
    return Optional.empty();
  }

  /** Nothing is lower than an exact fit. A runaway's end would inflate the scale of rounding. */
  private boolean isExact() {
    double size = Vectors.length(end.norms, CurveTask.typical(task.start()));
    return misfit(end)
        <= Math.ulp(0.5) * ROUNDINGS * (task.labelNorm() > 0 ? task.labelNorm() : size);
  }

  /**
   * The points given, the end with one of its first parameters at other orders of magnitude, and
   * points ever further from the start and the end.
   */
  private List<double[]> probes(List<double[]> elsewhere) {
    List<double[]> points = new ArrayList<>();
    for (double[] given : elsewhere) {
      double[] point = new double[given.length];
      Arrays.setAll(point, j -> given[j] / units[j]);
      points.add(point);
    }
    for (int j = 0; j < Math.min(RESIZED, units.length); j++) {
      for (int k = -PROBES / 2; k <= PROBES / 2; k++) {
        double[] point = end.point.clone();
        point[j] *= Math.pow(10, k);
        points.add(point);
      }
    }
    points.add(task.start());
    Random random = new Random(1);
    for (int k = 0; k < PROBES; k++) {
      double[] point = (k % 2 == 0 ? task.start() : end.point).clone();
      for (int j = 0; j < point.length; j++) {
        point[j] = (point[j] == 0 ? 1 : point[j]) * Math.exp(random.nextGaussian() * k * k / 100);
      }
      points.add(point);
    }
    return points;
  }

  /** A user's function may throw at a point that no step would have led to; that is no fault. */
  private boolean evaluate(RowRange rows, double[] point) {
    try {
      return probe.evaluate(rows, task.box().clamp(point), Weighting.PLAIN);
    } catch (UserResiduals.Thrown outsideItsDomain) {
      return false;
    }
  }

  private static double misfit(Linearization model) {
    return Math.sqrt(model.sums.squaredSlopes());
  }
}
