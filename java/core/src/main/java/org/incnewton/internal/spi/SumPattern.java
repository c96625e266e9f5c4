package org.incnewton.internal.spi;

import java.util.Arrays;
import org.incnewton.internal.spi.Components.Pair;
import org.incnewton.internal.spi.Variable.Indexed;

/**
 * The entries of a sum's Hessian that can be other than 0, and where each second derivative goes.
 * It holds the upper triangle by rows, which is also the lower one by columns. Each row starts with
 * its diagonal entry, and its columns rise.
 *
 * <p>To assemble H, add each pair's terms at its {@link #positions}, at half weight where the pair
 * is one variable twice, and then double the diagonal. That also counts a term twice where two
 * variables meet in one unknown, as the chain rule asks.
 */
public final class SumPattern {
  private final int[] starts;
  private final int[] columns;
  private final int[][][] positions;

  /** What receives each term's row and column. */
  private interface Visitor {
    void visit(int term, int row, int column);
  }

  /** The caller has checked that the {@link #terms} fit in an array. */
  public SumPattern(SumProblem problem) {
    int n = problem.unknowns();
    int[] ends = new int[n + 1];
    forEachTerm(problem, (term, row, column) -> ends[row + 1]++);
    for (int row = 0; row < n; row++) {
      ends[row + 1] += ends[row];
    }
    int[] termAt = new int[ends[n]];
    int[] columnAt = new int[ends[n]];
    forEachTerm(
        problem,
        (term, row, column) -> {
          termAt[ends[row]] = term;
          columnAt[ends[row]++] = column;
        });
    starts = new int[n + 1];
    int[] positionOf = new int[termAt.length];
    columns = merge(ends, termAt, columnAt, positionOf);
    positions = new int[problem.parts().size()][][];
    int next = 0;
    for (int p = 0; p < positions.length; p++) {
      Components part = problem.parts().get(p);
      positions[p] = new int[part.pairs().size()][];
      for (int k = 0; k < positions[p].length; k++) {
        int count = (int) terms(part, part.pairs().get(k));
        positions[p][k] = Arrays.copyOfRange(positionOf, next, next + count);
        next += count;
      }
    }
  }

  /** Gives each row its distinct columns, and each term its position among them. */
  private int[] merge(int[] ends, int[] termAt, int[] columnAt, int[] positionOf) {
    int n = starts.length - 1;
    int[] merged = new int[termAt.length + n];
    int[] place = new int[n];
    Arrays.fill(place, -1);
    int count = 0;
    for (int row = 0, from = 0; row < n; from = ends[row++]) {
      int start = count;
      place[row] = count;
      merged[count++] = row;
      for (int at = from; at < ends[row]; at++) {
        if (place[columnAt[at]] < start) {
          place[columnAt[at]] = count;
          merged[count++] = columnAt[at];
        }
      }
      Arrays.sort(merged, start + 1, count);
      for (int at = start; at < count; at++) {
        place[merged[at]] = at;
      }
      for (int at = from; at < ends[row]; at++) {
        positionOf[termAt[at]] = place[columnAt[at]];
      }
      starts[row + 1] = count;
    }
    return Arrays.copyOf(merged, count);
  }

  private static void forEachTerm(SumProblem problem, Visitor visitor) {
    int term = 0;
    for (Components part : problem.parts()) {
      for (Pair pair : part.pairs()) {
        Variable a = part.variables().get(pair.first());
        Variable b = part.variables().get(pair.second());
        int count = (int) terms(part, pair);
        for (int t = 0; t < count; t++) {
          int i;
          int j;
          if (a instanceof Indexed left && b instanceof Indexed right) {
            boolean same = pair.first() == pair.second();
            i = left.first() + (same ? t : left.codes()[t]);
            j = same ? i : right.first() + right.codes()[t];
          } else {
            i = a.unknown(t / b.size());
            j = b.unknown(t % b.size());
          }
          visitor.visit(term++, Math.min(i, j), Math.max(i, j));
        }
      }
    }
  }

  /** How many {@link #positions} there are in all, which bounds the entries off the diagonal. */
  public static double terms(SumProblem problem) {
    double terms = 0;
    for (Components part : problem.parts()) {
      for (Pair pair : part.pairs()) {
        terms += terms(part, pair);
      }
    }
    return terms;
  }

  private static double terms(Components part, Pair pair) {
    Variable a = part.variables().get(pair.first());
    Variable b = part.variables().get(pair.second());
    if (a instanceof Indexed && b instanceof Indexed) {
      return pair.first() == pair.second() ? a.size() : part.count();
    }
    return (double) a.size() * b.size();
  }

  /** Whether each component reads every unknown of its part, so that a few can stand for all. */
  public static boolean canSample(Components part) {
    return part.hasDots()
        && part.variables().stream()
            .allMatch(variable -> variable instanceof Variable.Shared || variable.isDenseDot());
  }

  /**
   * Where a pair's terms go among the entries. Two different {@link Indexed} variables have a
   * position for each component, and one such variable twice has one for each code. Any other pair
   * (a, b) has one for each of a's unknowns i and b's unknowns j, at i × b.size() + j.
   */
  public int[] positions(int part, int pair) {
    return positions[part][pair];
  }

  /** Where each row starts among the entries, and then their number. */
  public int[] starts() {
    return starts;
  }

  public int[] columns() {
    return columns;
  }

  public int entries() {
    return columns.length;
  }

  /** The last step of assembly. */
  public void doubleDiagonal(double[] entries) {
    for (int row = 0; row < starts.length - 1; row++) {
      entries[starts[row]] *= 2;
    }
  }

  /** Writes the entries into the upper triangle of a matrix, which it returns. */
  public double[][] toDense(double[] entries, double[][] upper) {
    for (int row = 0; row < upper.length; row++) {
      for (int at = starts[row]; at < starts[row + 1]; at++) {
        upper[row][columns[at]] = entries[at];
      }
    }
    return upper;
  }
}
