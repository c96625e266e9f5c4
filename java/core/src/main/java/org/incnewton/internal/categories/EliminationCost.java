package org.incnewton.internal.categories;

import java.util.Arrays;
import org.incnewton.internal.data.CodedColumns;

/**
 * The counted work of eliminating the largest category, in multiply-adds on scattered entries, and
 * the cheapest way to treat the others. The smaller ones join the numbers in a dense border. The
 * larger ones stay sparse, and then a solve is a run of conjugate gradients.
 *
 * @param borderCategories how many of the smallest categories are in the border
 * @param factor the work of making the complement and its factor
 * @param solve the work of one solve
 */
public record EliminationCost(int borderCategories, double factor, double solve) {
  private static final double USUAL_ITERATIONS = 50;
  private static final double SOLVES_PER_FACTOR = 3;

  /** Dense loops run on whole vectors. */
  private static final double DENSE_SPEED = 4;

  /** From the design's sizes alone, as if no two rows of a level shared another. */
  public static EliminationCost of(CodedColumns design) {
    int[] levels = Arrays.stream(SlotDesign.bySize(design)).map(design::levels).toArray();
    double groups = levels[levels.length - 1] + 1.0;
    double[] cells = new double[levels.length - 1];
    Arrays.setAll(cells, k -> Math.min(design.rows(), groups * (levels[k] + 1.0)));
    return cheapest(design, cells);
  }

  /** Given the cells that each of the others shares with the largest, the smallest first. */
  static EliminationCost cheapest(CodedColumns design, double[] cells) {
    int[] levels = Arrays.stream(SlotDesign.bySize(design)).map(design::levels).toArray();
    EliminationCost best = count(design, levels, cells, cells.length);
    for (int inBorder = cells.length - 1; inBorder >= 0; inBorder--) {
      EliminationCost other = count(design, levels, cells, inBorder);
      best = other.total() < best.total() ? other : best;
    }
    return best;
  }

  private double total() {
    return factor + SOLVES_PER_FACTOR * solve;
  }

  private static EliminationCost count(
      CodedColumns design, int[] levels, double[] cells, int inBorder) {
    double rows = design.rows();
    double numeric = 1.0 + design.numbers().length;
    double groups = levels[cells.length] + 1.0;
    double border = numeric + Arrays.stream(levels, 0, inBorder).sum() + inBorder;
    double rest = border + Arrays.stream(levels, inBorder, cells.length).sum();
    double borderCells = Arrays.stream(cells, 0, inBorder).sum();
    double sparseCells = Arrays.stream(cells, inBorder, cells.length).sum();
    double sparse = (double) cells.length - inBorder;
    double pairs = levels.length * (levels.length + 1) / 2.0;
    double factor =
        rows * (numeric * (numeric / 2 + levels.length + 2) + pairs)
            + borderCells * (borderCells / 2 + sparseCells) / groups
            + border * (rest + border * border / 6 / DENSE_SPEED);
    double iteration =
        2 * sparseCells + groups + rows * sparse * (sparse - 1) + border * (rest + border);
    double solve =
        2 * (groups * numeric + borderCells + sparseCells)
            + (sparse > 0 ? USUAL_ITERATIONS * iteration : border * border);
    return new EliminationCost(inBorder, factor, solve);
  }
}
