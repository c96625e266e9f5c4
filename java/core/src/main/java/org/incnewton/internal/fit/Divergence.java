package org.incnewton.internal.fit;

import java.util.Arrays;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.AbsorbedCategories;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.Monitor;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.vector.Vectors;

/** When to test for an optimum at infinity, and what to say of one. */
final class Divergence {
  /** The gap, in rows' weights, from which an unpenalised fit is tested for separation. */
  private static final double RECESSION_GAP = 1e-6;

  /**
   * A column diverges if it moves the linear predictor by this share of what the leading one does.
   */
  private static final double DIVERGING_SHARE = 1e-3;

  private static final int MOST_NAMES = 10;

  static final String AMONG_ABSORBED =
      "some absorbed levels together fit some rows perfectly, so their own values have no finite optimum; the other coefficients are at their limit";

  private Divergence() {}

  /** Whether a direction of recession moves absorbed levels alone, which are not reported. */
  static boolean isAmongAbsorbed(GlmTask task, @Nullable double[] recession) {
    return areAbsorbed(task, columns(task, recession));
  }

  private static boolean areAbsorbed(GlmTask task, int[] columns) {
    return columns.length > 0
        && columns[0] >= task.columnCount() - new AbsorbedCategories(task).columns();
  }

  static Goal goal(GlmTask task, double tolerance) {
    if (task.penalty().penalisesAny()) {
      return Goal.objective(tolerance);
    }
    GlmLoss loss = task.spec().loss();
    RowCounts counts = task.rows().counts();
    boolean separable =
        loss.link().givesProbabilities()
            && !task.response().proportions()
            && !counts.hasOffsets()
            && task.penalty().isSmooth();
    // Below half of w log 2, every row is on the right side of the boundary.
    double recessionValue =
        separable ? counts.leastWeight() * Math.log(2) / 2 : Double.NEGATIVE_INFINITY;
    // Huge counts that fit badly must not excuse a loose fit of the small ones.
    boolean known = loss.family().isLikelihood() && !loss.family().hasDispersion();
    return new Goal(
        tolerance,
        0,
        known ? counts.meanWeight() : Double.POSITIVE_INFINITY,
        loss.mayDiverge() ? RECESSION_GAP * counts.meanWeight() : 0,
        recessionValue);
  }

  /**
   * A penalty rises without bound along any column that has one, so a model with some has a finite
   * optimum just when its other columns alone have. If they do not, this moves {@code point} to
   * where their fit ended, and returns how it did.
   */
  static @Nullable Outcome ofUnpenalisedColumns(GlmTask task, Monitor monitor, double[] point) {
    Penalty penalty = task.penalty();
    if (!penalty.penalisesAny() || penalty.penalisesAll() || !task.spec().loss().mayDiverge()) {
      return null;
    }
    int[] columns =
        IntStream.range(0, task.columnCount()).filter(j -> !penalty.isPenalised(j)).toArray();
    if (areAbsorbed(task, columns)) {
      // Their own values need no finite optimum.
      return null;
    }
    GlmResult result = NullFit.fit(task, columns, monitor.settings());
    if (result.summary().status() != Status.NO_FINITE_OPTIMUM) {
      return null;
    }
    Vectors.copy(task.widen(result.point(), columns), point);
    int[] diverging = Arrays.stream(result.divergingColumns()).map(j -> columns[j]).toArray();
    return Outcome.unbounded(result.summary().objective(), along(task, diverging));
  }

  /** A direction that stands for these {@link #columns}. */
  static double[] along(GlmTask task, int[] columns) {
    double[] direction = new double[task.model().dimension()];
    for (int j : columns) {
      direction[1 + j] = task.columns().scaling().scales()[j];
    }
    return direction;
  }

  /** The columns that a direction of recession moves. */
  static int[] columns(GlmTask task, @Nullable double[] recession) {
    if (recession == null) {
      return new int[0];
    }
    double[] scales = task.columns().scaling().scales();
    double[] sizes = new double[scales.length];
    for (int at = 0; at < recession.length; at++) {
      int j = at % (scales.length + 1) - 1;
      if (j >= 0) {
        sizes[j] = Math.max(sizes[j], Math.abs(recession[at] / scales[j]));
      }
    }
    double least = DIVERGING_SHARE * Arrays.stream(sizes).max().orElse(0);
    return IntStream.range(0, sizes.length).filter(j -> sizes[j] > least).toArray();
  }

  static String message(GlmTask task, int[] columns) {
    String names =
        Arrays.stream(columns)
            .limit(MOST_NAMES)
            .mapToObj(task::columnName)
            .collect(Collectors.joining(", "));
    String more =
        columns.length > MOST_NAMES ? " and " + (columns.length - MOST_NAMES) + " more" : "";
    String subject =
        switch (columns.length) {
          case 0 -> "the intercept grows";
          case 1 -> "the coefficient of column " + names + " grows";
          default -> "the coefficients of columns " + names + more + " grow";
        };
    String cure =
        task.spec().penalty().isPenalised()
            ? "a penalty factor above 0"
            : "a penalty such as withL2(1)";
    return "no finite optimum: the objective keeps falling as "
        + subject
        + " without bound; "
        + cure
        + " gives one";
  }
}
