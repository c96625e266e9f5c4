package org.incnewton.internal.categories;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Grouping;
import org.incnewton.internal.vector.NumberColumn;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.Vector;

/**
 * The rows of a {@link SlotDesign} and the tables of its {@link LevelGraph}, where a back end keeps
 * its vectors. Numbers are centred and scaled, and a level's entry is 1.
 */
final class PlacedDesign {
  private static final int ROWS_PER_TASK = 16_384;

  /** A {@link CrossTable}: its rows by cell, and its cells by each of their two levels. */
  record Table(Grouping rows, Grouping first, Grouping second) {
    /** Adds block × vector to the first levels' entries. Each side begins at the given place. */
    void addToFirst(Vector block, Vector vector, int vectorAt, Vector into, int intoAt) {
      first.addProduct(block, second, vector, vectorAt, into, intoAt);
    }

    /** The same with the transposed block. */
    void addToSecond(Vector block, Vector vector, int vectorAt, Vector into, int intoAt) {
      second.addProduct(block, first, vector, vectorAt, into, intoAt);
    }
  }

  final SparseAlgebra algebra;
  final SlotDesign design;
  final LevelGraph graph;

  /** By pair of the graph. */
  final Table[] tables;

  private final Grouping[] categories;
  private final NumberColumn[] numbers;
  private final Vector bySlot;

  /** Its threads share the rows only on the host; a device takes them all in one task. */
  private final int tasks;

  PlacedDesign(
      SparseAlgebra algebra,
      CodedColumns columns,
      Scaling scaling,
      SlotDesign design,
      LevelGraph graph) {
    this.algebra = algebra;
    this.design = design;
    this.graph = graph;
    categories = Arrays.stream(design.codes).map(algebra::grouping).toArray(Grouping[]::new);
    numbers =
        IntStream.range(0, design.numeric - 1)
            .mapToObj(
                j ->
                    algebra.column(columns.numbers()[j], scaling.centers()[j], scaling.scales()[j]))
            .toArray(NumberColumn[]::new);
    tables = graph.pairs.stream().map(pair -> place(pair.table())).toArray(Table[]::new);
    bySlot = zeros(design.slots());
    tasks = algebra.vectors().isOnHost() ? design.rows / ROWS_PER_TASK + 1 : 1;
  }

  private Table place(CrossTable table) {
    return new Table(
        algebra.grouping(table.cellOfRow()),
        algebra.grouping(table.first),
        algebra.grouping(table.second));
  }

  /** It lasts as long as the algebra, so callers make their vectors once. */
  Vector zeros(int length) {
    return algebra.vectors().zeros(length);
  }

  Vector[] zeros(int count, int length) {
    return IntStream.range(0, count).mapToObj(i -> zeros(length)).toArray(Vector[]::new);
  }

  /**
   * Overwrites {@code byRow} with the design × a vector by slot. Every row has one slot of the
   * first category, so those carry the intercept.
   */
  void multiply(double[] vector, Vector byRow, Workers workers) {
    double[] entries = bySlot.replace();
    System.arraycopy(vector, 0, entries, 0, entries.length);
    for (int slot = design.starts[0]; slot < design.starts[1]; slot++) {
      entries[slot] += vector[0];
    }
    byRow.clear();
    workers.run(
        tasks,
        (task, worker) -> {
          int from = Workers.boundary(design.rows, tasks, task);
          int to = Workers.boundary(design.rows, tasks, task + 1);
          for (int j = 0; j < numbers.length; j++) {
            numbers[j].addTo(byRow, vector[1 + j], from, to);
          }
          for (int k = 0; k < categories.length; k++) {
            categories[k].addEntries(bySlot, design.starts[k] + 1, byRow, from, to);
          }
        });
  }

  /** The transposed design × a vector. */
  double[] multiplyTransposed(Vector byRow, Workers workers) {
    double[] dots = new double[numbers.length];
    bySlot.clear();
    workers.run(
        categories.length + numbers.length,
        (task, worker) -> {
          if (task < categories.length) {
            sumByLevel(task, byRow, bySlot, design.starts[task]);
          } else {
            dots[task - categories.length] = numbers[task - categories.length].dot(byRow);
          }
        });
    double[] product = bySlot.read().clone();
    System.arraycopy(dots, 0, product, 1, dots.length);
    product[0] = sum(product, design.starts[0], design.starts[1]);
    return product;
  }

  static double sum(double[] values, int from, int to) {
    double sum = 0;
    for (int at = from; at < to; at++) {
      sum += values[at];
    }
    return sum;
  }

  /** Overwrites {@code byRow} with a number's column. */
  void readColumn(int slot, Vector byRow) {
    byRow.clear();
    numbers[slot - 1].addTo(byRow, 1, 0, design.rows);
  }

  /** A number's column · a vector. */
  double dot(int slot, Vector byRow) {
    return numbers[slot - 1].dot(byRow);
  }

  /** Adds to each row its entry of a vector by level of the largest category. */
  void addLargest(Vector byLevel, Vector byRow) {
    categories[graph.largest].addEntries(byLevel, 1, byRow, 0, design.rows);
  }

  /** Adds each row's value to its level's entry, where that category's begin at {@code start}. */
  void sumByLevel(int category, Vector byRow, Vector sums, int start) {
    categories[category].addSums(byRow, sums, start + 1);
  }
}
