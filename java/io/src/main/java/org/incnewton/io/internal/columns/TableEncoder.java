package org.incnewton.io.internal.columns;

import static org.incnewton.io.internal.table.TableBlock.NO_COLUMN;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;
import org.incnewton.Dataset;
import org.incnewton.Targets;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.cache.TagTargets;
import org.incnewton.io.internal.columns.TableSchema.Category;
import org.incnewton.io.internal.columns.TableSchema.Roles;
import org.incnewton.io.internal.table.TableBlock;
import org.incnewton.io.internal.table.TablePlan;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TableSample;
import org.incnewton.io.internal.table.TagCell;
import org.incnewton.io.internal.text.Levels;
import org.incnewton.io.internal.text.NumberParser;

/**
 * Turns parsed blocks into a data set under a schema. It empties the blocks as it goes, so the rows
 * are never in memory twice.
 */
public final class TableEncoder {
  /** An offset must be finite. With this one, the expected count is 0 to the last bit. */
  private static final double LOG_OF_ZERO = -1e4;

  private final TableSchema schema;
  private final TablePlan plan;
  private final Map<String, Integer> columns;
  private final NumberParser parser;
  private final boolean ignoreUnseenLevels;
  private final Origin origin;
  private final Levels labelLevels;
  private List<Integer> clusterColumns = List.of();
  private Map<Integer, Levels> clusterLevels = Map.of();

  /** {@code columns} gives the file's column for each name in the schema that it has. */
  public TableEncoder(
      TableSchema schema,
      TablePlan plan,
      Map<String, Integer> columns,
      NumberParser parser,
      boolean ignoreUnseenLevels,
      Origin origin) {
    this.schema = schema;
    this.plan = plan;
    this.columns = columns;
    this.parser = parser;
    this.ignoreUnseenLevels = ignoreUnseenLevels;
    this.origin = origin;
    labelLevels = new Levels(schema.textLabels());
  }

  /** Also codes these columns of the file, beside the rows. */
  TableEncoder withClusters(List<Integer> columns, Map<Integer, Levels> levelsByColumn) {
    clusterColumns = columns;
    clusterLevels = levelsByColumn;
    return this;
  }

  public Batch encode(List<TableBlock> blocks, boolean predicting) {
    RowPlaces places = new RowPlaces();
    BitSet incomplete = new BitSet();
    long rowsRead = 0;
    for (TableBlock block : blocks) {
      int first = places.size();
      block.incomplete.stream().forEach(row -> incomplete.set(first + row));
      places.addAll(block.places, block.rowsBefore);
      rowsRead += block.rowsRead();
    }
    int rows = places.size();
    double[] weights = weights(blocks, rows, predicting);
    // A row of weight 0 is as good as deleted, so it may hold any level or label.
    IntPredicate matters = row -> predicting || weights == null || weights[row] != 0;
    double[] labels =
        schema.roles().tagged()
            ? unlabelled(rows, predicting)
            : labels(schema.roles().target(), blocks, rows, matters);
    Targets targets = predicting ? null : targets(blocks, rows, matters);
    double[] offsets = offsets(blocks, rows);
    int[][] clusters = clusters(blocks, rows);
    double[] usedLabels = predicting ? new double[rows] : labels;
    Dataset data =
        schema.categories().isEmpty()
            ? Dataset.dense(denseRows(blocks, rows), usedLabels)
            : coded(blocks, rows, usedLabels, matters);
    data = weights == null || predicting ? data : data.withWeights(weights);
    data = offsets == null ? data : data.withOffsets(offsets);
    return new Batch(
        origin.name(),
        schema,
        data,
        places,
        rowsRead - rows,
        labels,
        weights,
        incomplete,
        clusters,
        targets);
  }

  /** Tags give a row no label of its own. */
  private static double[] unlabelled(int rows, boolean predicting) {
    double[] labels = new double[rows];
    Arrays.fill(labels, predicting ? Double.NaN : 0);
    return labels;
  }

  private @Nullable Targets targets(List<TableBlock> blocks, int rows, IntPredicate matters) {
    List<String> names = schema.targets();
    if (names.isEmpty()) {
      return null;
    } else if (schema.roles().tagged()) {
      return tags(blocks, matters);
    }
    return Targets.byTarget(
            names.stream()
                .map(name -> labels(name, blocks, rows, matters))
                .toArray(double[][]::new))
        .withNames(names);
  }

  private Targets tags(List<TableBlock> blocks, IntPredicate matters) {
    int column = column(schema.roles().target());
    TagTargets targets = new TagTargets(schema.targets(), origin);
    int next = 0;
    for (TableBlock block : blocks) {
      List<List<String>> lists = block.texts.get(column).stream().map(TagCell::tags).toList();
      for (int row = 0; row < block.rows(); row++) {
        targets.addRow(matters.test(next++) ? lists.get(block.codes[column][row]) : List.of());
      }
    }
    return targets.build();
  }

  private int column(String name) {
    return columns.getOrDefault(name, NO_COLUMN);
  }

  private double[] labels(String target, List<TableBlock> blocks, int rows, IntPredicate matters) {
    int column = column(target);
    double[] labels = new double[rows];
    if (column == NO_COLUMN || schema.textLabels().isEmpty()) {
      return join(blocks, column, labels);
    }
    int next = 0;
    for (TableBlock block : blocks) {
      int[] positions = positions(block, column, labelLevels);
      for (int row = 0; row < block.rows(); row++) {
        int code = block.codes[column][row];
        int label = code == TableBlock.MISSING ? Levels.UNKNOWN : positions[code];
        if (label == Levels.UNKNOWN && !matters.test(next)) {
          label = 0;
        } else if (label == Levels.UNKNOWN && !plan.optional.get(column)) {
          String text = Wording.quote(block.texts.get(column).get(code));
          throw block.error(row, target, text + " is not one of the model's labels", origin);
        } else if (label == Levels.UNKNOWN && code != TableBlock.MISSING) {
          origin.noteStrayLabel(block.texts.get(column).get(code));
        }
        labels[next++] = label == Levels.UNKNOWN ? Double.NaN : label;
      }
    }
    return labels;
  }

  private @Nullable double[] weights(List<TableBlock> blocks, int rows, boolean predicting) {
    String name = schema.roles().weights();
    if (name == null || column(name) == NO_COLUMN) {
      return null;
    }
    if (!predicting) {
      refuseNegative(blocks, name, "a weight cannot be negative");
    }
    return join(blocks, column(name), new double[rows]);
  }

  private @Nullable double[] offsets(List<TableBlock> blocks, int rows) {
    Roles roles = schema.roles();
    if (roles.offsets().isEmpty()) {
      return null;
    }
    double[] offsets = new double[rows];
    if (roles.offset() != null) {
      join(blocks, column(roles.offset()), offsets);
    }
    if (roles.exposure() != null) {
      refuseNegative(blocks, roles.exposure(), "an exposure cannot be negative");
      double[] exposures = join(blocks, column(roles.exposure()), new double[rows]);
      for (int row = 0; row < rows; row++) {
        // Only a row to predict can still hold a 0.
        offsets[row] += exposures[row] > 0 ? Math.log(exposures[row]) : LOG_OF_ZERO;
      }
    }
    return offsets;
  }

  private int[][] clusters(List<TableBlock> blocks, int rows) {
    List<int[]> clusters = new ArrayList<>();
    clusterColumns.forEach(
        column -> {
          Levels levels = Objects.requireNonNull(clusterLevels.get(column));
          int[] codes = new int[rows];
          int next = 0;
          for (TableBlock block : blocks) {
            int[] positions = positions(block, column, levels);
            for (int row = 0; row < block.rows(); row++) {
              // Only a row of weight 0 can be in no known cluster.
              codes[next++] = Math.max(0, positions[block.codes[column][row]]);
            }
          }
          clusters.add(codes);
        });
    return clusters.toArray(int[][]::new);
  }

  private void refuseNegative(List<TableBlock> blocks, String name, String rule) {
    for (TableBlock block : blocks) {
      double[] values = numbers(block, column(name));
      for (int row = 0; row < block.rows(); row++) {
        if (values[row] < 0 && !block.incomplete.get(row)) {
          throw block.error(row, name, rule + ", but is " + Wording.plain(values[row]), origin);
        }
      }
    }
  }

  private double[][] denseRows(List<TableBlock> blocks, int rows) {
    if (plan.rowLength > 0) {
      List<double[]> parsed = new ArrayList<>(rows);
      blocks.forEach(block -> parsed.addAll(block.denseRows));
      return parsed.toArray(new double[0][]);
    }
    int[] sources = schema.numbers().stream().mapToInt(this::column).toArray();
    double[][] result = new double[rows][];
    double[][] values = new double[sources.length][];
    int next = 0;
    for (TableBlock block : blocks) {
      Arrays.setAll(values, feature -> numbers(block, sources[feature]));
      for (int row = 0; row < block.rows(); row++) {
        result[next++] = gather(values, row);
      }
      Arrays.fill(block.numbers, TableBlock.NO_NUMBERS);
    }
    return result;
  }

  private static double[] gather(double[][] columns, int row) {
    double[] values = new double[columns.length];
    for (int column = 0; column < columns.length; column++) {
      values[column] = columns[column][row];
    }
    return values;
  }

  private Dataset coded(List<TableBlock> blocks, int rows, double[] labels, IntPredicate matters) {
    double[][] numbers = new double[schema.numbers().size()][];
    for (int feature = 0; feature < numbers.length; feature++) {
      int column = column(schema.numbers().get(feature));
      numbers[feature] = join(blocks, column, new double[rows]);
      if (column != NO_COLUMN) {
        blocks.forEach(block -> block.numbers[column] = TableBlock.NO_NUMBERS);
      }
    }
    int[][] codes = new int[schema.categories().size()][];
    int[] levelCounts = new int[codes.length];
    for (int k = 0; k < codes.length; k++) {
      Category category = schema.categories().get(k);
      levelCounts[k] = category.levelsWithColumns().size();
      codes[k] = new int[rows];
      int first = 0;
      for (TableBlock block : blocks) {
        recode(block, category, codes[k], first, matters);
        first += block.rows();
      }
    }
    return Dataset.coded(numbers, codes, levelCounts, labels);
  }

  private void recode(
      TableBlock block, Category category, int[] out, int first, IntPredicate matters) {
    int column = column(category.name());
    int[] positions = positions(block, column, category.index());
    int shift = category.hasReference() ? 1 : 0;
    int[] codes = block.codes[column];
    for (int row = 0; row < block.rows(); row++) {
      int position = codes[row] == TableBlock.MISSING ? 0 : positions[codes[row]];
      if (position == Levels.UNKNOWN && matters.test(first + row)) {
        unseenLevel(block, row, category.name(), block.texts.get(column).get(codes[row]));
      }
      out[first + row] = position == Levels.UNKNOWN ? -1 : position - shift;
    }
    block.codes[column] = TableBlock.NO_CODES;
  }

  private void unseenLevel(TableBlock block, int row, String name, String level) {
    if (block.incomplete.get(row)) {
      return;
    }
    if (!ignoreUnseenLevels) {
      throw block.error(
          row,
          name,
          "the fit never saw the level "
              + Wording.quote(level)
              + "; give withUnseenLevelsIgnored(true) to let such a level add nothing",
          origin);
    }
    origin.note(
        "column " + Wording.quote(name) + " has levels that the fit never saw; they add nothing");
  }

  private int[] positions(TableBlock block, int column, Levels levels) {
    boolean numbers = plan.layout.sample().stored(column) == TableSample.Stored.NUMBERS;
    return block.texts.get(column).stream()
        .mapToInt(text -> numbers ? levels.findNumber(text, parser) : levels.find(text, parser))
        .toArray();
  }

  private double[] join(List<TableBlock> blocks, int column, double[] out) {
    int first = 0;
    for (TableBlock block : blocks) {
      System.arraycopy(numbers(block, column), 0, out, first, block.rows());
      first += block.rows();
    }
    return out;
  }

  /** A column's numbers, also where the sample did not show that it held any. */
  private double[] numbers(TableBlock block, int column) {
    if (column == NO_COLUMN) {
      double[] absent = new double[block.rows()];
      Arrays.fill(absent, Double.NaN);
      return absent;
    } else if (plan.kinds[column] == Kind.NUMBER) {
      double[] values = block.numbers[column];
      if (!plan.optional.get(column)) {
        block.incomplete.stream().forEach(row -> values[row] = 0);
      }
      return values;
    }
    List<String> texts = block.texts.get(column);
    double[] parsed = texts.stream().mapToDouble(parser::parse).toArray();
    double[] values = new double[block.rows()];
    for (int row = 0; row < values.length; row++) {
      int code = block.codes[column][row];
      values[row] = block.incomplete.get(row) ? 0 : parsed[code];
      if (!Double.isFinite(values[row])) {
        String name = plan.layout.names().get(column);
        throw block.error(
            row,
            name,
            plan.explain(column, block.rowsBefore + block.places.row(row), texts.get(code)),
            origin);
      }
    }
    return values;
  }
}
