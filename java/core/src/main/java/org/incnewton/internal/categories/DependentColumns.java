package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.incnewton.internal.categories.LevelGraph.Pair;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.vector.Vectors;

/**
 * Finds the columns that are combinations of earlier ones, in a design with large categories.
 * Absorbed categories count as coming first, just after the intercept, so that a column which they
 * explain is the one that goes.
 *
 * <p>Two categories are dependent once in each connected component of their graph, which settles
 * nearly all. What remains is found a column at a time, as the part of a random vector that a
 * product and a solve do not bring back.
 */
public final class DependentColumns {
  /** A random vector has about 1 along each dependence. Less than this is a solve's own error. */
  private static final double VANISHED = 1e-5;

  /** An entry below this share of the largest is no part of a dependence. */
  private static final double NEGLIGIBLE = 1e-6;

  /** What outlasts so many solves is dependent to about seven digits, which is R's rule too. */
  private static final int MOST_SOLVES = 30;

  /**
   * The search by random vectors ends after this many levels; a tenth of it if they are absorbed.
   */
  private static final int MOST_LEVELS = 200;

  private final Elimination matrix;
  private final CodedColumns columns;
  private final boolean[] fixed;
  private final double[] diagonal;
  private final SplittableRandom random = new SplittableRandom(1);

  private DependentColumns(Elimination matrix, CodedColumns columns, boolean[] fixed) {
    this.matrix = matrix;
    this.columns = columns;
    this.fixed = fixed;
    diagonal = matrix.diagonal();
  }

  /**
   * Marks the dependent coordinates, and says whether it found all that are not absorbed.
   *
   * @param matrix with the rows' weights set, which are positive
   * @param fixed by coordinate; the first says that the model has no intercept
   */
  public static boolean mark(Elimination matrix, CodedColumns columns, boolean[] fixed) {
    DependentColumns search = new DependentColumns(matrix, columns, fixed);
    search.markByGraph();
    return search.markByRandomVectors();
  }

  private void markByGraph() {
    for (int j = 1; j < fixed.length; j++) {
      fixed[j] |= diagonal[j] == 0;
    }
    for (int k = 0; !fixed[0] && k < columns.codes().length; k++) {
      if (everyRowHasALevel(columns.codes()[k])) {
        int last = columns.firstColumns()[k + 1];
        while (diagonal[last] == 0) {
          last--;
        }
        fixed[last] = true;
      }
    }
    matrix.graph.pairs.forEach(this::markComponents);
  }

  private static boolean everyRowHasALevel(int[] codes) {
    for (int code : codes) {
      if (code < 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * In a component, the later category's levels add up to the earlier one's, unless it holds rows
   * without a level. The intercept stands in for the earlier one's missing level.
   */
  private void markComponents(Pair pair) {
    CrossTable table = pair.table();
    int[] roots = components(table);
    int first = matrix.design.places[pair.first()];
    int second = matrix.design.places[pair.second()];
    boolean firstIsLater =
        columns.isAbsorbed(first) == columns.isAbsorbed(second)
            ? first > second
            : columns.isAbsorbed(second);
    int later = firstIsLater ? first : second;
    int laterNodes = firstIsLater ? 0 : table.firstLevels;
    boolean[] settled = new boolean[roots.length];
    settled[roots[laterNodes]] = true;
    settled[roots[table.firstLevels - laterNodes]] |= fixed[0];
    for (int level = columns.levels(later); level > 0; level--) {
      int root = roots[laterNodes + level];
      fixed[columns.firstColumns()[later] + level] |= !settled[root];
      settled[root] = true;
    }
  }

  /** For the first category's levels and then the second's, one node of the same component. */
  private static int[] components(CrossTable table) {
    int[] parents = new int[table.firstLevels + table.secondLevels];
    Arrays.setAll(parents, node -> node);
    for (int cell = 0; cell < table.cells(); cell++) {
      int one = root(parents, table.first[cell]);
      int other = root(parents, table.firstLevels + table.second[cell]);
      parents[Math.max(one, other)] = Math.min(one, other);
    }
    for (int node = 0; node < parents.length; node++) {
      parents[node] = parents[parents[node]];
    }
    return parents;
  }

  private static int root(int[] parents, int start) {
    int node = start;
    while (parents[node] != node) {
      parents[node] = parents[parents[node]];
      node = parents[node];
    }
    return node;
  }

  private boolean markByRandomVectors() {
    int firstAbsorbed = 1 + columns.shownColumns();
    int allowance = MOST_LEVELS;
    int last = 0;
    while (allowance > 0) {
      double[] shift = new double[fixed.length];
      Arrays.setAll(shift, j -> fixed[j] ? Double.POSITIVE_INFINITY : 0);
      matrix.factor(shift);
      double[] sizes = dependence();
      if (sizes.length == 0) {
        return true;
      }
      double least = NEGLIGIBLE * Vectors.largest(sizes);
      last = lastAbove(sizes, least, firstAbsorbed);
      last = last > 0 ? last : lastAbove(sizes, least, sizes.length);
      fixed[last] = true;
      boolean shownLevel = last > columns.numbers().length && columns.absorbed() == 0;
      allowance -= last >= firstAbsorbed ? 10 : shownLevel || last == 0 ? 1 : 0;
    }
    return last >= firstAbsorbed;
  }

  private static int lastAbove(double[] sizes, double least, int end) {
    int last = end - 1;
    while (last > 0 && !(Math.abs(sizes[last]) > least)) {
      last--;
    }
    return last;
  }

  /** A combination of the columns that is zero, each by its part in it; empty if there is none. */
  private double[] dependence() {
    double[] roots = new double[fixed.length];
    double[] vector = new double[fixed.length];
    for (int j = 0; j < vector.length; j++) {
      roots[j] = fixed[j] ? 0 : Math.sqrt(diagonal[j]);
      vector[j] = fixed[j] ? 0 : (4 * random.nextDouble() - 2) / roots[j];
    }
    for (int solves = 0; solves < MOST_SOLVES; solves++) {
      double[] explained = matrix.multiply(vector);
      matrix.solve(explained);
      for (int j = 0; j < vector.length; j++) {
        vector[j] = fixed[j] ? 0 : vector[j] - explained[j];
      }
      double length = length(vector, roots);
      if (!(length > VANISHED) || isAmongAbsorbedAlone(vector, roots)) {
        return new double[0];
      } else if (length(explained, roots) < VANISHED * length) {
        break;
      }
    }
    Vectors.multiplyEach(vector, roots);
    return vector;
  }

  /**
   * Three large categories can be dependent in hundreds of ways that no pair of them shows. Where
   * they are absorbed those do no harm, and are not worth a solve each.
   */
  private boolean isAmongAbsorbedAlone(double[] vector, double[] roots) {
    boolean threeLarge = matrix.graph.largest - matrix.graph.inBorder > 1;
    double[] shown = Arrays.copyOfRange(vector, 1, 1 + columns.shownColumns());
    return threeLarge
        && columns.absorbed() > 0
        && !(length(shown, Arrays.copyOfRange(roots, 1, 1 + shown.length)) > VANISHED);
  }

  private static double length(double[] vector, double[] roots) {
    double[] scaled = vector.clone();
    Vectors.multiplyEach(scaled, roots);
    return Math.sqrt(Vectors.dot(scaled, scaled));
  }
}
