package org.incnewton.internal.path;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.Gathering;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.RowRange;

/**
 * The range of a path, from the slopes and curvatures of the columns at the null model.
 *
 * <p>Penalties are in the user's units. So the column in the largest units sets the top, and the
 * bottom must still be weak for a small one: the column at the lower quartile of curvature, or any
 * in far smaller units.
 */
public final class PenaltyGrid {
  /** A ridge of this many times a column's curvature leaves it little. */
  private static final double STRONG_RIDGE = 10;

  /** The best ridge is near columns × curvature / rows where signal and noise are equal. */
  private static final double WEAK_RIDGE = 0.1;

  /** An l1 of this share of the noise in a slope moves an estimate by as many standard errors. */
  private static final double WEAK_LASSO = 0.02;

  /** With more columns than rows, an l1 below this share of the top only fits noise, slowly. */
  private static final double WIDE_RANGE = 1e-3;

  private static final double NARROWEST_RANGE = 1e-2;

  /** The range that suits one column does not reach another that is this many times smaller. */
  private static final double FAR_SMALLER = 4;

  /** Keeps the first fit's zeros clear of rounding. */
  private static final double ABOVE_ENTRY = 1 + 1e-6;

  private PenaltyGrid() {}

  /** Falling multiples of the objective's penalties, evenly spaced in their logarithm. */
  static double[] of(GlmObjective objective, double[] nullPoint, int steps) {
    RowModel problem = objective.model();
    Penalty mix = objective.penalty();
    RowRange all = RowRange.all(objective.components());
    double[] gradient = new double[nullPoint.length];
    double[] diagonal = new double[nullPoint.length];
    objective.rows().expect(Gathering.exact(Gathering.Kind.DIAGONAL), 1);
    Evaluation sums = objective.evaluate(all, nullPoint, gradient);
    objective.rows().workspace().accumulateDiagonal(all, diagonal);
    double[] slopes = new double[gradient.length];
    // By coordinate: the multiples at which the ridge equals its curvature, and l1 its root.
    double[] ridges = new double[diagonal.length];
    double[] lassos = new double[diagonal.length];
    for (int at = 0; at < diagonal.length; at++) {
      int j = at % problem.width() - 1;
      if (j >= 0 && mix.isPenalised(j)) {
        double scale = problem.scaling().scales()[j];
        double slope = gradient[at] - problem.scaling().centers()[j] * gradient[at - j - 1];
        slopes[at] = mix.steepness(j, slope);
        ridges[at] = diagonal[at] / (scale * scale) / mix.l2(j);
        lassos[at] = Math.sqrt(diagonal[at]) / scale / mix.l1(j);
      }
    }
    double[] curvatures = positives(ridges);
    double[] roots = positives(lassos);
    if (curvatures.length == 0 || roots.length == 0) {
      return spread(1, NARROWEST_RANGE, steps);
    }

    double columnsPerRow = (double) curvatures.length / problem.outputs() / objective.components();
    double weakRidge =
        WEAK_RIDGE * columnsPerRow * small(ridges, diagonal, FAR_SMALLER * FAR_SMALLER);
    if (mix.l1() == 0) {
      return spread(STRONG_RIDGE * curvatures[curvatures.length - 1], weakRidge, steps);
    }

    double top = ABOVE_ENTRY * mix.norm().dualNorm(slopes) / mix.l1();
    double root = small(lassos, diagonal, FAR_SMALLER);
    double noise = root * Math.sqrt(sums.squaredSlopes() / sums.curvature());
    double bottom = Math.min(weakRidge, WEAK_LASSO * noise);
    return spread(top, columnsPerRow > 1 ? Math.max(bottom, WIDE_RANGE * top) : bottom, steps);
  }

  /**
   * The lower quartile, unless a column that is not rare has a value smaller by this factor. Its
   * units are then small, and it may predict much all the same.
   */
  private static double small(double[] values, double[] scaledCurvatures, double factor) {
    double[] sorted = positives(scaledCurvatures);
    double full = sorted[sorted.length / 2] / (FAR_SMALLER * FAR_SMALLER);
    double least = Double.POSITIVE_INFINITY;
    for (int at = 0; at < values.length; at++) {
      least = values[at] > 0 && scaledCurvatures[at] >= full ? Math.min(least, values[at]) : least;
    }
    double[] all = positives(values);
    return factor * least < all[all.length / 4] ? least : all[all.length / 4];
  }

  private static double[] positives(double[] values) {
    return Arrays.stream(values).filter(value -> value > 0).sorted().toArray();
  }

  /** Labels that no column explains at all, or extreme units, give no range; any will do. */
  public static double[] spread(double top, double bottom, int steps) {
    double first = top > 1e-200 && top < 1e200 ? top : 1;
    double range = bottom / first;
    double last = range > 1e-30 ? Math.min(range, NARROWEST_RANGE) : NARROWEST_RANGE;
    double[] multiples = new double[steps];
    // Short numbers are printed exactly, so a user can ask for the same fit again.
    MathContext digits = new MathContext(Integer.toString(steps).length() + 2, RoundingMode.UP);
    for (int k = 0; k < steps; k++) {
      double exact = first * Math.pow(last, k / (steps - 1.0));
      multiples[k] = BigDecimal.valueOf(exact).round(digits).doubleValue();
    }
    return multiples;
  }
}
