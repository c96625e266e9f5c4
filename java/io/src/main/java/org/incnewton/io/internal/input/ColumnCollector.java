package org.incnewton.io.internal.input;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.incnewton.Columns;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.SumFormula;
import org.incnewton.internal.formula.SumFormula.Reference;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.table.TableBlock;
import org.incnewton.io.internal.table.TableLayout;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.Notation;

/** Gathers a table's blocks into the {@link Columns} that a sum reads. */
final class ColumnCollector {
  /** The blocks and the columns that they become are in memory together. */
  private static final int COPIES = 2;

  private final TablePlan plan;
  private final TableLayout layout;
  private final Origin origin;
  private final List<TableBlock> blocks = new ArrayList<>();
  private final RowPlaces places = new RowPlaces();
  private long dropped;
  private long bytes;

  /** Plans the columns of a formula, or with none, those of a table of starts. */
  ColumnCollector(TablePlan plan, @Nullable SumFormula formula, Origin origin) {
    this.plan = plan;
    this.origin = origin;
    layout = plan.layout;
    if (formula == null) {
      planStarts();
    } else {
      planFor(formula);
    }
  }

  /** The names that may be columns, which help to tell a header from data. */
  static List<String> names(@Nullable SumFormula formula) {
    List<String> names = new ArrayList<>();
    for (Reference reference : formula == null ? List.<Reference>of() : formula.references()) {
      if (reference.kind() == SumFormula.Kind.PLAIN) {
        names.add(reference.name().text());
      }
      reference.columns().forEach(column -> names.add(column.text()));
    }
    return names;
  }

  /** A column that is only an index is read as levels, and any other as numbers. */
  private void planFor(SumFormula formula) {
    Set<String> named = new HashSet<>(names(formula));
    for (Reference reference : formula.references()) {
      formula.checkColumns(reference, origin.name(), layout.names().all());
      if (reference.kind() == SumFormula.Kind.PLAIN) {
        want(layout.names().findExactly(reference.name().text()), Kind.NUMBER);
      }
      Kind kind = reference.kind() == SumFormula.Kind.DOT ? Kind.NUMBER : Kind.TEXT;
      reference.columns().forEach(name -> want(layout.names().findExactly(name.text()), kind));
      boolean takesRest = reference.kind() == SumFormula.Kind.DOT && reference.columns().isEmpty();
      for (int column = 0; takesRest && column < layout.width(); column++) {
        boolean filler = layout.isBlank(column) || layout.isRowNames(column);
        if (!filler && !named.contains(layout.names().get(column))) {
          want(column, Kind.NUMBER);
        }
      }
    }
    for (int column = 0; column < layout.width(); column++) {
      plan.mayBeIndex.set(column, plan.kinds[column] == Kind.NUMBER && !hasNumbers(column));
    }
    if (!List.of(plan.kinds).contains(Kind.NUMBER) && !List.of(plan.kinds).contains(Kind.TEXT)) {
      // One column is still read, to count the rows.
      want(0, Kind.TEXT);
      origin.note(
          "the formula names none of the columns, which are " + Wording.list(layout.names().all()));
    }
  }

  private void planStarts() {
    boolean numbered =
        layout.width() > 2 && layout.isRowNames(0) && layout.names().get(1).equals("level");
    int first = numbered ? 1 : 0;
    want(first, Kind.TEXT);
    for (int column = first + 1; column < layout.width(); column++) {
      if (!layout.isBlank(column)) {
        want(column, hasNumbers(column) ? Kind.NUMBER : Kind.TEXT);
      }
    }
  }

  private boolean hasNumbers(int column) {
    return layout.values(column, plan.missingValues).stream().anyMatch(Notation::readsAsNumber);
  }

  private void want(int column, Kind kind) {
    if (column >= 0 && plan.kinds[column] != Kind.NUMBER) {
      plan.kinds[column] = kind;
    }
  }

  /** Where the file says that a column is text, even NA is one of its levels. */
  void keepStoredTexts() {
    for (int column = 0; column < layout.width(); column++) {
      if (plan.kinds[column] == Kind.TEXT && layout.sample().storesText(column)) {
        plan.takeAsLevels(column, plan.missingValues);
      }
    }
  }

  void add(TableBlock block) {
    bytes += block.fittedBytes();
    Limits.requireRoom(origin.name(), (long) places.size() + block.rows(), (double) COPIES * bytes);
    places.addAll(block.places, block.rowsBefore);
    dropped += block.rowsRead - block.rows();
    blocks.add(block);
  }

  Columns finish(Consumer<String> warnings) {
    noteDropped(dropped, origin);
    Columns columns = Columns.create().withName(origin.name(), places::describe);
    for (int column = 0; column < layout.width(); column++) {
      if (plan.kinds[column] == Kind.NUMBER) {
        columns = columns.withNumbers(layout.names().get(column), numbers(column));
      } else if (plan.kinds[column] == Kind.TEXT) {
        columns = withLevels(columns, column, warnings);
      }
    }
    return columns;
  }

  private double[] numbers(int column) {
    double[] numbers = new double[places.size()];
    int at = 0;
    for (TableBlock block : blocks) {
      System.arraycopy(block.numbers[column], 0, numbers, at, block.rows());
      block.numbers[column] = TableBlock.NO_NUMBERS;
      at += block.rows();
    }
    return numbers;
  }

  private Columns withLevels(Columns columns, int column, Consumer<String> warnings) {
    Map<String, Integer> known = new LinkedHashMap<>();
    int[] codes = new int[places.size()];
    int at = 0;
    for (TableBlock block : blocks) {
      int[] common =
          block.texts.get(column).stream()
              .mapToInt(text -> known.computeIfAbsent(text, level -> known.size()))
              .toArray();
      for (int row = 0; row < block.rows(); row++) {
        codes[at++] = common[block.codes[column][row]];
      }
    }
    List<String> twins = twins(known.keySet());
    if (!twins.isEmpty()) {
      warnings.accept(
          origin.name()
              + ": column "
              + Wording.quote(layout.names().get(column))
              + " has levels that are spelled almost alike, and each gets its own unknown: "
              + Wording.list(twins));
    }
    return columns.withLevels(
        layout.names().get(column), codes, spelled(List.copyOf(known.keySet()), column));
  }

  /** The first two words that differ only in case, spaces or a last full stop; or none. */
  private static List<String> twins(Set<String> texts) {
    Map<String, String> firsts = new HashMap<>();
    for (String text : texts) {
      String essence =
          Levels.essence(text.endsWith(".") ? text.substring(0, text.length() - 1) : text);
      String first = Levels.isWord(essence) ? firsts.putIfAbsent(essence, text) : null;
      if (first != null) {
        return List.of(first, text);
      }
    }
    return List.of();
  }

  /** Programs write the whole number 2 as 2.0 too, and it must be one level in every table. */
  private List<String> spelled(List<String> texts, int column) {
    if (layout.sample().storesText(column) || !Levels.areNumbers(texts, plan.parser())) {
      return texts;
    }
    List<String> sorted = Levels.sorted(texts, plan.parser());
    if (sorted.size() < texts.size()
        && texts.stream().anyMatch(text -> Levels.isFraction(text, plan.parser()))) {
      return texts;
    }
    Levels levels = new Levels(sorted);
    return texts.stream().map(text -> sorted.get(levels.find(text, plan.parser()))).toList();
  }

  /** A matrix with its labels, or LIBSVM text. */
  static Columns ofMatrix(Batch matrix, Origin origin) {
    if (!matrix.schema().textLabels().isEmpty()) {
      throw origin.error("the labels must be numbers, but are texts");
    }
    noteDropped(matrix.droppedRows(), origin);
    return Columns.of(matrix.withColumnNames().dataset())
        .withName(origin.name(), matrix.places()::describe);
  }

  private static void noteDropped(long rows, Origin origin) {
    if (rows > 0) {
      origin.note("dropped " + Wording.count(rows, "incomplete row"));
    }
  }
}
