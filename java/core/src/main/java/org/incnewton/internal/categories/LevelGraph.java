package org.incnewton.internal.categories;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.CodedColumns;

/** Which levels share rows: the part of an elimination that no weight changes. */
final class LevelGraph {
  /** Two categories, numbered as {@link SlotDesign} orders them, and their table. */
  record Pair(int first, int second, CrossTable table) {}

  /**
   * The category that is eliminated. Those below {@link #inBorder} are dense, the others sparse.
   */
  final int largest;

  final int inBorder;

  /** The largest category with each other one in turn, and then each pair of sparse ones. */
  final List<Pair> pairs = new ArrayList<>();

  LevelGraph(CodedColumns columns, SlotDesign design, Workers workers) {
    largest = design.codes.length - 1;
    addPairs(design, largest, 0, workers);
    double[] cells = pairs.stream().mapToDouble(pair -> pair.table.cells()).toArray();
    inBorder = EliminationCost.cheapest(columns, cells).borderCategories();
    for (int first = inBorder + 1; first < largest; first++) {
      addPairs(design, first, inBorder, workers);
    }
  }

  private void addPairs(SlotDesign design, int first, int from, Workers workers) {
    if (from == first) {
      return;
    }
    RowGroups groups = new RowGroups(design.codes[first], design.slots(first) - 1);
    Pair[] made = new Pair[first - from];
    workers.run(
        made.length,
        (task, worker) -> {
          int second = from + task;
          CrossTable table = new CrossTable(groups, design.codes[second], design.slots(second) - 1);
          made[task] = new Pair(first, second, table);
        });
    pairs.addAll(Arrays.asList(made));
  }

  /** The largest category's table with another. */
  CrossTable table(int category) {
    return pairs.get(category).table;
  }
}
