package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.Objects;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.categories.LevelGraph.Pair;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.vector.Border;
import org.incnewton.internal.vector.Scalar;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * What remains of a Hessian [R Cᵀ; C D] once its largest category is eliminated: the Schur
 * complement R − CᵀD⁻¹C, where D is diagonal. Its rows for the border are stored. Its block between
 * sparse categories could be as large as their square, so that is applied from the tables.
 */
final class Complement implements AutoCloseable {
  final PlacedDesign placed;
  final SlotDesign design;
  final LevelGraph graph;

  /** By pair of the graph: the rows' weight in each cell. */
  final Vector[] cells;

  /** By slot: what the diagonal has beyond the rows, and the whole of it. */
  final double[] shift;

  final double[] diagonal;

  /** The complement's rows for the border. */
  final double[][] border;

  /** The slots that remain. */
  final int size;

  private final WeightedRows rows;

  /** The border's diagonal without its shift, which can be large enough to swallow it. */
  private final double[] unshifted;

  /** The border's rows for the intercept and the numbers, as vectors in which they are summed. */
  private final Vector[] numberRows;

  private final Vector remainingDiagonal;

  /** −D⁻¹, by level of the largest category. */
  private final Vector minusInverses;

  /** Scratch space by level of the largest category, for each worker. */
  private final Vector[] byLevel;

  /** Null where the border is the whole complement, which then needs no products. */
  private @Nullable Border placedBorder;

  /** It is undefined until {@link #form}. */
  Complement(WeightedRows rows, int workers) {
    this.rows = rows;
    placed = rows.placed;
    design = placed.design;
    graph = placed.graph;
    cells = rows.cells;
    size = design.starts[graph.largest];
    shift = new double[design.slots()];
    diagonal = new double[design.slots()];
    border = new double[design.starts[graph.inBorder]][size];
    unshifted = new double[border.length];
    numberRows =
        Arrays.stream(border, 0, design.numeric)
            .map(placed.algebra.vectors()::wrap)
            .toArray(Vector[]::new);
    remainingDiagonal = placed.zeros(size);
    minusInverses = placed.zeros(design.slots(graph.largest));
    byLevel = placed.zeros(workers, design.slots(graph.largest));
  }

  /** From the rows' present sums. {@code scratch} has a vector by row for each worker. */
  void form(double[] newShift, Workers workers, Vector[] scratch) {
    double[] inverses = minusInverses.replace();
    for (int level = 0; level < inverses.length; level++) {
      inverses[level] = -1 / (rows.diagonal[size + level] + newShift[size + level]);
    }
    Arrays.stream(border, design.numeric, border.length).forEach(row -> Arrays.fill(row, 0));
    int blocks = graph.inBorder * graph.largest;
    workers.run(
        blocks + design.numeric,
        (task, worker) -> {
          if (task < blocks) {
            fillBlock(task / graph.largest, task % graph.largest);
          } else if (task == blocks) {
            fillIntercept(newShift, byLevel[worker]);
          } else {
            fillNumber(task - blocks, byLevel[worker], scratch[worker]);
          }
        });
    completeBorder();
    shiftBorder(newShift);
  }

  boolean differsInBorderAlone(double[] otherShift) {
    return Arrays.equals(
        shift, border.length, shift.length, otherShift, border.length, shift.length);
  }

  /** Takes a shift that {@link #differsInBorderAlone}. It reads no row. */
  void shiftBorder(double[] newShift) {
    Vectors.copy(newShift, shift);
    Vectors.combine(rows.diagonal, 1, shift, diagonal);
    System.arraycopy(diagonal, 0, remainingDiagonal.replace(), 0, size);
    for (int i = 0; i < border.length; i++) {
      border[i][i] = unshifted[i] + shift[i];
    }
    close();
    placedBorder = border.length < size ? placed.algebra.border(border) : null;
  }

  /** What is left of the intercept is the same for all of a level's rows, so the tables suffice. */
  private void fillIntercept(double[] newShift, Vector left) {
    double[] inverses = minusInverses.read();
    Arrays.setAll(left.replace(), level -> -newShift[size + level] * inverses[level]);
    numberRows[0].clear();
    addTransposed(left, numberRows[0]);
    double[] row = numberRows[0].edit();
    for (int other = 0; other < design.numeric; other++) {
      row[other] = rows.numberSums[other].dot(left).value();
    }
  }

  /** Adds Cᵀ × a vector by level of the largest category, in the other categories' slots. */
  private void addTransposed(Vector vector, Vector product) {
    for (int k = 0; k < graph.largest; k++) {
      placed.tables[k].addToSecond(cells[k], vector, 0, product, design.starts[k]);
    }
  }

  /** Takes each level's mean out of the column first, so that nothing cancels in the sums. */
  private void fillNumber(int slot, Vector minusMeans, Vector column) {
    minusMeans.copyFrom(rows.numberSums[slot]);
    minusMeans.multiplyEach(minusInverses);
    placed.readColumn(slot, column);
    placed.addLargest(minusMeans, column);
    column.multiplyEach(rows.weights);
    numberRows[slot].clear();
    for (int k = 0; k < graph.largest; k++) {
      placed.sumByLevel(k, column, numberRows[slot], design.starts[k]);
    }
    double[] row = numberRows[slot].edit();
    for (int other = slot; other < design.numeric; other++) {
      row[other] = placed.dot(other, column);
    }
  }

  /**
   * A category's entries with itself or a later one, each on one side of the diagonal. The host
   * makes them, since it also factors the border.
   */
  private void fillBlock(int category, int other) {
    if (other > category) {
      addRows(category, other, rows.weights.read());
    }
    for (int level = 0; other >= category && level < design.slots(graph.largest); level++) {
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
    double[] ownCells = cells[category].read();
    double[] otherCells = cells[other].read();
    double minusInverse = minusInverses.read()[level];
    int otherFirst = design.starts[other];
    int end = otherTable.starts[level + 1];
    for (int cell = table.starts[level]; cell < table.starts[level + 1]; cell++) {
      int slot = design.starts[category] + table.second[cell];
      double[] row = border[slot];
      double share = ownCells[cell] * minusInverse;
      int from = otherTable.starts[level];
      if (other == category) {
        row[slot] += ownCells[cell] * (1 + share);
        from = cell + 1;
      }
      for (int at = from; at < end; at++) {
        row[otherFirst + otherLevels[at]] += share * otherCells[at];
      }
    }
  }

  private void completeBorder() {
    for (int i = 0; i < border.length; i++) {
      unshifted[i] = border[i][i];
      for (int j = 0; j < i; j++) {
        border[i][j] += border[j][i];
        border[j][i] = border[i][j];
      }
    }
  }

  /** The complement's diagonal, for the sparse categories alone. */
  double[] sparseDiagonal() {
    double[] entries = Arrays.copyOf(shift, size);
    double[] inverses = minusInverses.read();
    for (int k = graph.inBorder; k < graph.largest; k++) {
      CrossTable table = graph.table(k);
      double[] weights = cells[k].read();
      for (int cell = 0; cell < weights.length; cell++) {
        double kept = Math.max(0, 1 + weights[cell] * inverses[table.first[cell]]);
        entries[design.starts[k] + table.second[cell]] += weights[cell] * kept;
      }
    }
    return entries;
  }

  /**
   * Overwrites {@code rest} with the right-hand side for the complement, from one for every slot.
   * Here and below, {@code levels} is scratch space for the largest category.
   */
  void reduce(double[] whole, Vector rest, Vector levels) {
    System.arraycopy(whole, size, levels.replace(), 0, whole.length - size);
    levels.multiplyEach(minusInverses);
    double[] entries = rest.replace();
    System.arraycopy(whole, 0, entries, 0, size);
    for (int slot = 0; slot < design.numeric; slot++) {
      entries[slot] += rows.numberSums[slot].dot(levels).value();
    }
    addTransposed(levels, rest);
  }

  /** Replaces the right-hand side for every slot by the solution, given the complement's. */
  void expand(Vector rest, double[] whole, Vector levels) {
    System.arraycopy(whole, size, levels.replace(), 0, whole.length - size);
    System.arraycopy(rest.read(), 0, whole, 0, size);
    levels.scale(Scalar.of(-1));
    for (int slot = 0; slot < design.numeric; slot++) {
      rows.numberSums[slot].addTo(levels, Scalar.of(whole[slot]));
    }
    for (int k = 0; k < graph.largest; k++) {
      placed.tables[k].addToFirst(cells[k], rest, design.starts[k], levels, 0);
    }
    levels.multiplyEach(minusInverses);
    System.arraycopy(levels.read(), 0, whole, size, whole.length - size);
  }

  /** Overwrites {@code product}. */
  void multiply(Vector vector, Vector product, Vector levels) {
    product.copyFrom(vector);
    product.multiplyEach(remainingDiagonal);
    Objects.requireNonNull(placedBorder).multiply(vector, product);
    levels.clear();
    for (int k = graph.inBorder; k < graph.largest; k++) {
      placed.tables[k].addToFirst(cells[k], vector, design.starts[k], levels, 0);
    }
    levels.multiplyEach(minusInverses);
    for (int k = graph.inBorder; k < graph.largest; k++) {
      placed.tables[k].addToSecond(cells[k], levels, 0, product, design.starts[k]);
    }
    for (int at = graph.largest; at < cells.length; at++) {
      Pair pair = graph.pairs.get(at);
      int first = design.starts[pair.first()];
      int second = design.starts[pair.second()];
      placed.tables[at].addToFirst(cells[at], vector, second, product, first);
      placed.tables[at].addToSecond(cells[at], vector, first, product, second);
    }
  }

  @Override
  public void close() {
    if (placedBorder != null) {
      placedBorder.close();
    }
  }
}
