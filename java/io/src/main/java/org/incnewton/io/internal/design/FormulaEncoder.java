package org.incnewton.io.internal.design;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.internal.cache.Batch;
import org.incnewton.io.internal.cache.RowPlaces;
import org.incnewton.io.internal.formula.Arithmetic;
import org.incnewton.io.internal.formula.Surv;

/** Turns rows that were encoded as a table's columns into a formula's columns. */
public final class FormulaEncoder {
  /** However far a formula expands a block, each part that is handed on stays this small. */
  private static final long BLOCK_BYTES = 4 << 20;

  private final FormulaSchema schema;
  private final boolean predicting;
  private final boolean ignoreUnseenLevels;
  private final List<Interaction> numberTerms;
  private final List<Interaction> codedTerms;
  private final @Nullable FollowUpEncoder followUp;

  /** When {@code predicting}, the response may be absent. */
  public FormulaEncoder(FormulaSchema schema, boolean predicting, boolean ignoreUnseenLevels) {
    this.ignoreUnseenLevels = ignoreUnseenLevels;
    this.schema = schema;
    this.predicting = predicting;
    Surv survival = schema.survival();
    followUp = survival == null ? null : new FollowUpEncoder(survival, schema.table(), predicting);
    numberTerms = schema.terms().stream().filter(term -> !term.isCoded()).toList();
    codedTerms = schema.terms().stream().filter(Interaction::isCoded).toList();
  }

  /** The batch in one or more parts of bounded size, each of which is made when it is reached. */
  public Iterable<Batch> encodeInParts(Batch raw) {
    int rows = raw.dataset().rows();
    int step = (int) Math.max(1, BLOCK_BYTES / schema.bytesPerRow());
    return () ->
        IntStream.rangeClosed(0, Math.max(0, rows - 1) / step)
            .map(part -> part * step)
            .mapToObj(from -> encode(raw, from, from + Math.min(step, rows - from)))
            .iterator();
  }

  public Batch encode(Batch raw) {
    return encode(raw, 0, raw.dataset().rows());
  }

  private Batch encode(Batch raw, int from, int to) {
    RawColumns columns = columns(raw, from, to);
    double[] labels = labels(columns);
    double[] usedLabels = predicting ? new double[to - from] : labels;
    Dataset data =
        codedTerms.isEmpty()
            ? Dataset.dense(denseRows(raw, from, to), usedLabels)
            : coded(columns, usedLabels);
    LabelledRows before = LabelledRows.of(raw.dataset());
    double[] weights = raw.weights() == null ? null : columns.slice(raw.weights());
    double[] offsets = offsets(columns, before.offsets());
    data = weights == null || predicting ? data : data.withWeights(weights);
    data = offsets == null ? data : data.withOffsets(offsets);
    data = followUp == null ? data : followUp.addTo(data, columns, labels);
    return new Batch(
        raw.source(),
        schema,
        data,
        to - from == before.rows() ? raw.places() : places(raw.places(), from, to),
        from == 0 ? raw.droppedRows() : 0,
        labels,
        weights,
        raw.incomplete().get(from, to),
        Arrays.stream(raw.clusters()).map(columns::slice).toArray(int[][]::new),
        null);
  }

  private RawColumns columns(Batch raw, int from, int to) {
    RawColumns columns = new RawColumns(schema.table(), raw, from, to);
    columns.ignoresUnseenLevels = ignoreUnseenLevels;
    return columns;
  }

  private static RowPlaces places(RowPlaces all, int from, int to) {
    RowPlaces places = new RowPlaces();
    for (int row = from; row < to; row++) {
      places.add(all.row(row), all.line(row));
    }
    return places;
  }

  /** A response that cannot be computed is no fault of a prediction, which then observes NaN. */
  private double[] labels(RawColumns columns) {
    Arithmetic response = schema.response();
    return predicting ? columns.observedValues(response) : columns.finiteValues(response);
  }

  private @Nullable double[] offsets(RawColumns columns, @Nullable double[] fromOptions) {
    if (fromOptions == null && schema.offsets().isEmpty()) {
      return null;
    }
    double[] sum =
        fromOptions == null ? new double[columns.rows()] : columns.slice(fromOptions).clone();
    for (Arithmetic offset : schema.offsets()) {
      double[] values = columns.finiteValues(offset);
      Arrays.setAll(sum, row -> sum[row] + values[row]);
    }
    return sum;
  }

  private double[][] numbers(RawColumns raw) {
    return numberTerms.stream()
        .flatMap(term -> Arrays.stream(term.numbers(raw)))
        .toArray(double[][]::new);
  }

  private Dataset coded(RawColumns raw, double[] labels) {
    return Dataset.coded(
        numbers(raw),
        codedTerms.stream().map(term -> term.codes(raw)).toArray(int[][]::new),
        codedTerms.stream().mapToInt(Interaction::columns).toArray(),
        labels);
  }

  /** A run of rows at a time, so that the columns are never held whole beside the rows. */
  private double[][] denseRows(Batch raw, int from, int to) {
    double[][] rows = new double[to - from][];
    for (int first = from; first < to; first += RawColumns.RUN) {
      int count = Math.min(RawColumns.RUN, to - first);
      double[][] columns = numbers(columns(raw, first, first + count));
      for (int row = 0; row < count; row++) {
        double[] values = new double[columns.length];
        for (int column = 0; column < values.length; column++) {
          values[column] = columns[column][row];
        }
        rows[first - from + row] = values;
      }
    }
    return rows;
  }
}
