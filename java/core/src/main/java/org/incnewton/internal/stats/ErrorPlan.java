package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.Comparator;
import java.util.Locale;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.hessian.EliminatedForm;
import org.incnewton.internal.spi.Precision;

/**
 * Which coefficients get a standard error, and from which form of the information.
 *
 * @param eliminated the columns, if the largest category is to be eliminated
 * @param wanted by coordinate
 * @param omitsLevels whether some category that is not absorbed has too many levels for a solve
 *     each
 * @param work about what it costs, as {@link Costs} counts
 */
record ErrorPlan(
    @Nullable CodedColumns eliminated, boolean[] wanted, boolean omitsLevels, double work) {
  /** The most work, as {@link Costs} counts it, for the levels of categories: about a minute. */
  private static final double AFFORDABLE = 5e11;

  /** {@code denseFits} says whether memory has room for the whole matrix. */
  static ErrorPlan of(GlmTask task, boolean sandwich, boolean denseFits) {
    boolean[] wanted = new boolean[task.model().dimension()];
    Arrays.fill(wanted, true);
    CodedColumns columns = EliminatedForm.columnsOf(task).orElse(null);
    Costs costs = task.costs();
    double size = wanted.length;
    double eachDense = (costs.step(size, Precision.FLOAT64) - costs.pass()) * (sandwich ? 2 : 1);
    double dense = size * eachDense + costs.factor(size, Precision.FLOAT64);
    if (columns == null) {
      return new ErrorPlan(null, wanted, false, dense);
    }
    double each =
        EliminatedForm.cost(columns, 0, 1)
            + costs.step(0, Precision.FLOAT64)
            - (sandwich ? 0 : costs.pass());
    if (columns.absorbed() == 0 && denseFits && eachDense < Math.min(each, AFFORDABLE / size)) {
      return new ErrorPlan(null, wanted, false, dense);
    }
    wanted[0] = columns.absorbed() == 0;
    Arrays.fill(wanted, 1 + columns.shownColumns(), wanted.length, false);
    double work = 0;
    for (int k : shownBySize(columns)) {
      work += each * columns.levels(k);
      int[] firsts = columns.firstColumns();
      Arrays.fill(wanted, 1 + firsts[k], 1 + firsts[k + 1], work <= AFFORDABLE);
    }
    long solves = IntStream.range(0, wanted.length).filter(j -> wanted[j]).count();
    return new ErrorPlan(columns, wanted, work > AFFORDABLE, each * solves);
  }

  /** For the user, where the work is long. */
  String description() {
    return eliminated == null
        ? String.format(
            Locale.ROOT, "the standard errors invert a dense matrix of %,d unknowns", wanted.length)
        : "the standard errors take a solve for each level of the categories that are not absorbed";
  }

  private static Iterable<Integer> shownBySize(CodedColumns columns) {
    return IntStream.range(0, columns.codes().length - columns.absorbed())
        .boxed()
        .sorted(Comparator.comparingInt(columns::levels))
        .toList();
  }
}
