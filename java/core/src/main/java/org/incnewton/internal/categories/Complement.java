package org.incnewton.internal.categories;

import java.util.Arrays;
import org.incnewton.internal.categories.LevelGraph.Pair;
import org.incnewton.internal.cpu.kernel.ScalarRowKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.vector.Vectors;

/**
 * What remains of a Hessian [R Cᵀ; C D] once its largest category is eliminated: the Schur
 * complement R − CᵀD⁻¹C, where D is diagonal. Its rows for the border are stored. Its block between
 * sparse categories could be as large as their square, so that is applied from the tables.
 */
final class Complement {
  final SlotDesign design;
  final LevelGraph graph;

  /** By pair of the graph: the rows' weight in each cell. */
  final double[][] cells;

  /** By slot: what the diagonal has beyond the rows, and the whole of it. */
  final double[] shift;

  final double[] diagonal;

  /** The complement's rows for the border. */
  final double[][] border;

  /** The border's diagonal without its shift, which can be large enough to swallow it. */
  private final double[] unshifted;

  /** The slots that remain. */
  final int size;

  /** −D⁻¹, by level of the largest category. */
  private final double[] minusInverses;

  /** C's columns for the intercept and the numbers. */
  private final double[][] numberSums;

  /** {@code scratch} has an array as long as the rows for each worker. */
  Complement(WeightedRows rows, double[] shift, Workers workers, double[][] scratch) {
    design = rows.design;
    graph = rows.graph;
    cells = rows.cells;
    this.shift = shift;
    size = design.starts[graph.largest];
    diagonal = new double[shift.length];
    Vectors.combine(rows.diagonal, 1, shift, diagonal);
    minusInverses = new double[design.slots(graph.largest)];
    for (int level = 0; level < minusInverses.length; level++) {
      minusInverses[level] = -1 / diagonal[size + level];
    }
    numberSums = rows.numberSums;
    border = new double[design.starts[graph.inBorder]][size];
    int blocks = graph.inBorder * graph.largest;
    workers.run(
        blocks + design.numeric,
        (task, worker) -> {
          if (task < blocks) {
            fillBlock(task / graph.largest, task % graph.largest, rows.weights);
          } else if (task == blocks) {
            fillIntercept();
          } else {
            fillNumber(task - blocks, rows.weights, scratch[worker]);
          }
        });
    completeBorder();
    unshifted = new double[border.length];
    Arrays.setAll(unshifted, i -> border[i][i]);
    shiftBorder();
  }

  /** For the same rows and a shift that {@link #differsInBorderAlone}. It reads no row. */
  Complement(Complement other, WeightedRows rows, double[] shift) {
    design = other.design;
    graph = other.graph;
    cells = other.cells;
    this.shift = shift;
    size = other.size;
    diagonal = new double[shift.length];
    Vectors.combine(rows.diagonal, 1, shift, diagonal);
    minusInverses = other.minusInverses;
    numberSums = other.numberSums;
    border = Arrays.stream(other.border).map(double[]::clone).toArray(double[][]::new);
    unshifted = other.unshifted;
    shiftBorder();
  }

  boolean differsInBorderAlone(double[] otherShift) {
    return Arrays.equals(
        shift, border.length, shift.length, otherShift, border.length, shift.length);
  }

  private void shiftBorder() {
    for (int i = 0; i < border.length; i++) {
      border[i][i] = unshifted[i] + shift[i];
    }
  }

  /** What is left of the intercept is the same for all of a level's rows, so the tables suffice. */
  private void fillIntercept() {
    double[] left = new double[minusInverses.length];
    for (int level = 0; level < left.length; level++) {
      left[level] = -shift[size + level] * minusInverses[level];
    }
    for (int other = 0; other < design.numeric; other++) {
      border[0][other] = Vectors.dot(numberSums[other], left);
    }
    for (int k = 0; k < graph.largest; k++) {
      graph.table(k).addToSecond(cells[k], left, 0, border[0], design.starts[k]);
    }
  }

  /** Takes each level's mean out of the column first, so that nothing cancels in the sums. */
  private void fillNumber(int slot, double[] weights, double[] column) {
    double[] minusMeans = numberSums[slot].clone();
    Elimination.multiplyEach(minusMeans, minusInverses);
    design.readColumn(slot, column);
    SlotDesign.addLevels(design.codes[graph.largest], minusMeans, 0, column, 0, design.rows);
    Elimination.multiplyEach(column, weights);
    for (int other = slot; other < design.numeric; other++) {
      border[slot][other] = design.dot(other, column);
    }
    for (int k = 0; k < graph.largest; k++) {
      SlotDesign.sumByLevel(design.codes[k], column, border[slot], design.starts[k]);
    }
  }

  /** A category's entries with itself or a later one, each on one side of the diagonal. */
  private void fillBlock(int category, int other, double[] weights) {
    if (other > category) {
      addRows(category, other, weights);
    }
    for (int level = 0; other >= category && level < minusInverses.length; level++) {
      subtractLevel(level, category, other);
    }
  }

  private void addRows(int category, int other, double[] weights) {
    int[] codes = design.codes[category];
    int[] otherCodes = design.codes[other];
    int first = design.starts[category] + 1;
    int otherFirst = design.starts[other] + 1;
    for (int row = 0; row < weights.length; row++) {
      border[first + codes[row]][otherFirst + otherCodes[row]] += weights[row];
    }
  }

  /** The term of CᵀD⁻¹C from one level of the largest category, and R's diagonal with it. */
  private void subtractLevel(int level, int category, int other) {
    CrossTable table = graph.table(category);
    CrossTable otherTable = graph.table(other);
    int[] otherLevels = otherTable.second;
    double[] otherCells = cells[other];
    int otherFirst = design.starts[other];
    int end = otherTable.starts[level + 1];
    for (int cell = table.starts[level]; cell < table.starts[level + 1]; cell++) {
      int slot = design.starts[category] + table.second[cell];
      double[] row = border[slot];
      double share = cells[category][cell] * minusInverses[level];
      int from = otherTable.starts[level];
      if (other == category) {
        row[slot] += cells[category][cell] * (1 + share);
        from = cell + 1;
      }
      for (int at = from; at < end; at++) {
        row[otherFirst + otherLevels[at]] += share * otherCells[at];
      }
    }
  }

  private void completeBorder() {
    for (int i = 0; i < border.length; i++) {
      for (int j = 0; j < i; j++) {
        border[i][j] += border[j][i];
        border[j][i] = border[i][j];
      }
    }
  }

  /** The complement's diagonal, for the sparse categories alone. */
  double[] sparseDiagonal() {
    double[] entries = Arrays.copyOf(shift, size);
    for (int k = graph.inBorder; k < graph.largest; k++) {
      CrossTable table = graph.table(k);
      for (int cell = 0; cell < table.cells(); cell++) {
        double kept = Math.max(0, 1 + cells[k][cell] * minusInverses[table.first[cell]]);
        entries[design.starts[k] + table.second[cell]] += cells[k][cell] * kept;
      }
    }
    return entries;
  }

  /** The right-hand side for the complement, from one for every slot. */
  double[] reduce(double[] whole) {
    double[] byLevel = Arrays.copyOfRange(whole, size, whole.length);
    Elimination.multiplyEach(byLevel, minusInverses);
    double[] rest = Arrays.copyOf(whole, size);
    for (int slot = 0; slot < design.numeric; slot++) {
      rest[slot] += Vectors.dot(numberSums[slot], byLevel);
    }
    for (int k = 0; k < graph.largest; k++) {
      graph.table(k).addToSecond(cells[k], byLevel, 0, rest, design.starts[k]);
    }
    return rest;
  }

  /** Replaces the right-hand side for every slot by the solution, given the complement's. */
  void expand(double[] rest, double[] whole) {
    double[] byLevel = Arrays.copyOfRange(whole, size, whole.length);
    Vectors.scale(byLevel, -1);
    for (int slot = 0; slot < design.numeric; slot++) {
      Vectors.combine(byLevel, rest[slot], numberSums[slot], byLevel);
    }
    for (int k = 0; k < graph.largest; k++) {
      graph.table(k).addToFirst(cells[k], rest, design.starts[k], byLevel, 0);
    }
    Elimination.multiplyEach(byLevel, minusInverses);
    System.arraycopy(rest, 0, whole, 0, size);
    System.arraycopy(byLevel, 0, whole, size, byLevel.length);
  }

  /** Overwrites {@code product}. {@code byLevel} is scratch space for the largest category. */
  void multiply(double[] vector, double[] product, double[] byLevel) {
    System.arraycopy(vector, 0, product, 0, size);
    Elimination.multiplyEach(product, diagonal);
    for (int slot = 0; slot < border.length; slot++) {
      product[slot] = Vectors.dot(border[slot], vector);
      ScalarRowKernels.addScaled(border[slot], vector[slot], product, border.length, size);
    }
    Arrays.fill(byLevel, 0);
    for (int k = graph.inBorder; k < graph.largest; k++) {
      graph.table(k).addToFirst(cells[k], vector, design.starts[k], byLevel, 0);
    }
    Elimination.multiplyEach(byLevel, minusInverses);
    for (int k = graph.inBorder; k < graph.largest; k++) {
      graph.table(k).addToSecond(cells[k], byLevel, 0, product, design.starts[k]);
    }
    for (int at = graph.largest; at < cells.length; at++) {
      Pair pair = graph.pairs.get(at);
      int first = design.starts[pair.first()];
      int second = design.starts[pair.second()];
      pair.table().addToFirst(cells[at], vector, second, product, first);
      pair.table().addToSecond(cells[at], vector, first, product, second);
    }
  }
}
