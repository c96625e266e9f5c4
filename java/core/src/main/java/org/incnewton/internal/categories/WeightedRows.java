package org.incnewton.internal.categories;

import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.vector.Vector;

/** The sums of the rows' weights that an elimination needs, whatever is added to the diagonal. */
final class WeightedRows {
  final PlacedDesign placed;
  Vector weights;

  /** By pair of the graph and cell. */
  final Vector[] cells;

  /** By slot of the intercept or a number, and level of the largest category: Σ weight × entry. */
  final Vector[] numberSums;

  /** By slot: Σ weight × entry². */
  final double[] diagonal;

  private final SlotDesign design;
  private final int largest;

  /** The same array, as the vector in which the smaller categories' entries are summed. */
  private final Vector diagonalSums;

  /** With every weight 0, until the caller writes them and calls {@link #sum}. */
  WeightedRows(PlacedDesign placed) {
    this.placed = placed;
    design = placed.design;
    largest = placed.graph.largest;
    weights = placed.zeros(design.rows);
    cells =
        placed.graph.pairs.stream()
            .map(pair -> placed.zeros(pair.table().cells()))
            .toArray(Vector[]::new);
    numberSums = placed.zeros(design.numeric, design.slots(largest));
    diagonal = new double[design.slots()];
    diagonalSums = placed.algebra.vectors().wrap(diagonal);
  }

  /** {@code scratch} has a vector as long as the rows for each worker. */
  void sum(Workers workers, Vector[] scratch) {
    double[] squares = new double[design.numeric];
    diagonalSums.clear();
    workers.run(
        design.numeric + cells.length,
        (task, worker) -> {
          if (task < design.numeric) {
            squares[task] = sumNumber(task, scratch[worker]);
          } else {
            sumPair(task - design.numeric);
          }
        });
    double[] entries = diagonalSums.edit();
    double[] byLevel = numberSums[0].read();
    System.arraycopy(squares, 0, entries, 0, squares.length);
    System.arraycopy(byLevel, 0, entries, design.starts[largest], byLevel.length);
  }

  /** Returns its entry of the diagonal. */
  private double sumNumber(int slot, Vector column) {
    numberSums[slot].clear();
    if (slot == 0) {
      placed.sumByLevel(largest, weights, numberSums[0], 0);
      return PlacedDesign.sum(numberSums[0].read(), 0, design.slots(largest));
    }
    placed.readColumn(slot, column);
    column.multiplyEach(weights);
    placed.sumByLevel(largest, column, numberSums[slot], 0);
    return placed.dot(slot, column);
  }

  /** The diagonal is summed from the cells, so that it rounds as what is taken from it does. */
  private void sumPair(int at) {
    cells[at].clear();
    placed.tables[at].rows().addSums(weights, cells[at], 0);
    if (at < largest) {
      placed.tables[at].second().addSums(cells[at], diagonalSums, design.starts[at]);
    }
  }
}
