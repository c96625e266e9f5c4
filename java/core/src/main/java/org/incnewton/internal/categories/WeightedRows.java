package org.incnewton.internal.categories;

import java.util.Arrays;
import org.incnewton.internal.cpu.task.Workers;

/** The sums of the rows' weights that an elimination needs, whatever is added to the diagonal. */
final class WeightedRows {
  final SlotDesign design;
  final LevelGraph graph;
  double[] weights;

  /** By pair of the graph and cell. */
  final double[][] cells;

  /** By slot of the intercept or a number, and level of the largest category: Σ weight × entry. */
  final double[][] numberSums;

  /** By slot: Σ weight × entry². */
  final double[] diagonal;

  /** With every weight 0, until the caller writes them and calls {@link #sum}. */
  WeightedRows(SlotDesign design, LevelGraph graph) {
    this.design = design;
    this.graph = graph;
    weights = new double[design.rows];
    cells = new double[graph.pairs.size()][];
    Arrays.setAll(cells, at -> new double[graph.pairs.get(at).table().cells()]);
    numberSums = new double[design.numeric][design.slots(graph.largest)];
    diagonal = new double[design.slots()];
  }

  /** {@code scratch} has an array as long as the rows for each worker. */
  void sum(Workers workers, double[][] scratch) {
    Arrays.fill(diagonal, 0);
    workers.run(
        design.numeric + cells.length,
        (task, worker) -> {
          if (task < design.numeric) {
            sumNumber(task, scratch[worker]);
          } else {
            sumPair(task - design.numeric);
          }
        });
    double[] largest = numberSums[0];
    System.arraycopy(largest, 0, diagonal, design.starts[graph.largest], largest.length);
  }

  private void sumNumber(int slot, double[] column) {
    Arrays.fill(numberSums[slot], 0);
    if (slot == 0) {
      SlotDesign.sumByLevel(design.codes[graph.largest], weights, numberSums[0], 0);
      diagonal[0] = SlotDesign.sum(numberSums[0]);
      return;
    }
    design.readColumn(slot, column);
    Elimination.multiplyEach(column, weights);
    diagonal[slot] = design.dot(slot, column);
    SlotDesign.sumByLevel(design.codes[graph.largest], column, numberSums[slot], 0);
  }

  /** The diagonal is summed from the cells, so that it rounds as what is taken from it does. */
  private void sumPair(int at) {
    CrossTable table = graph.pairs.get(at).table();
    table.sum(weights, cells[at]);
    if (at < graph.largest) {
      SlotDesign.sumByLevel(table.second, cells[at], diagonal, design.starts[at] - 1);
    }
  }
}
