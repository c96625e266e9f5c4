package org.incnewton.io;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.Targets;
import org.incnewton.TargetsFit;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.model.LabelCensus;

/** The part of a {@link ModelFitter}'s work that differs where the rows have many targets. */
final class ManyTargets {
  private ManyTargets() {}

  /** Throws if a setting is {@code given}. */
  static void refuse(boolean given, String setting, String reason) {
    if (given) {
      throw new InvalidInputException(
          "many targets cannot go with " + setting + ", because " + reason);
    }
  }

  static LoadedData rowsOf(StreamedData data) {
    return data.inMemory()
        .orElseThrow(
            () ->
                new InvalidInputException(
                    "many targets need all the rows in memory: leave out withMostBytes(0), or allow more with -Xmx in JAVA_OPTS"));
  }

  /** Shows the census enough targets to see whether their labels have more than two values. */
  static void count(LoadedData rows, LabelCensus census) {
    Targets targets = rows.targets().orElseThrow();
    double[] labels = new double[targets.rows()];
    double first = Double.NaN;
    double second = Double.NaN;
    for (int target = 0; target < targets.count(); target++) {
      for (double label : targets.labels(target, labels)) {
        if (label != first && label != second) {
          census.add(LabelledRows.of(rows.dataset()).withLabels(labels));
          if (!Double.isNaN(second)) {
            return;
          }
          second = first;
          first = label;
        }
      }
    }
  }

  /** Makes a call with the rows and their labels. A fault names the file's own row. */
  static Supplier<TargetsFit> fitting(
      StreamedData data, BiFunction<Dataset, Targets, TargetsFit> call) {
    LoadedData rows = rowsOf(data);
    return () -> {
      try {
        return call.apply(rows.dataset(), rows.targets().orElseThrow());
      } catch (InvalidInputException fault) {
        throw rows.locate(fault);
      }
    };
  }

  /** Blocks of rows as one data set. */
  static Dataset joinRows(List<Batch> batches) {
    List<LabelledRows> blocks =
        batches.stream()
            .map(batch -> LabelledRows.of(batch.dataset()))
            .filter(block -> block.rows() > 0)
            .toList();
    int columns = blocks.get(0).columns();
    List<double[]> dense = new ArrayList<>();
    Dataset.SparseBuilder sparse = Dataset.sparseBuilder();
    for (LabelledRows block : blocks) {
      int[] indices = new int[block.design().longestRow()];
      double[] values = new double[indices.length];
      for (int row = 0; row < block.rows(); row++) {
        if (block.design() instanceof DenseRows stored) {
          dense.add(stored.row(row, new double[columns]));
        } else {
          sparse.addRow(indices, values, block.design().readRow(row, indices, values), 0);
        }
      }
    }
    Dataset rows =
        dense.isEmpty()
            ? sparse.build(columns)
            : Dataset.dense(dense.toArray(double[][]::new), new double[dense.size()]);
    return rows.withWeights(
            blocks.stream()
                .flatMapToDouble(
                    block -> IntStream.range(0, block.rows()).mapToDouble(block::weight))
                .toArray())
        .withOffsets(
            blocks.stream()
                .flatMapToDouble(
                    block -> IntStream.range(0, block.rows()).mapToDouble(block::offset))
                .toArray());
  }

  /** The same for their labels. */
  static Targets joinLabels(List<Batch> batches) {
    List<Targets> blocks =
        batches.stream().map(batch -> Objects.requireNonNull(batch.targets())).toList();
    return Targets.byTarget(
        IntStream.range(0, blocks.get(0).count())
            .mapToObj(
                target ->
                    blocks.stream()
                        .flatMapToDouble(block -> Arrays.stream(block.labels(target)))
                        .toArray())
            .toArray(double[][]::new));
  }
}
