package org.incnewton.internal.data;

import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;

/**
 * A {@link Dataset} in memory.
 *
 * @param columnNames empty where the columns are only numbered
 */
public record LabelledRows(
    Design design,
    double[] labels,
    @Nullable double[] weights,
    @Nullable double[] offsets,
    List<String> columnNames,
    FollowUp followUp)
    implements Dataset {
  /** Rows that are no survival data. */
  public LabelledRows(
      Design design,
      double[] labels,
      @Nullable double[] weights,
      @Nullable double[] offsets,
      List<String> columnNames) {
    this(design, labels, weights, offsets, columnNames, FollowUp.NONE);
  }

  public static LabelledRows of(Design design, double[] labels) {
    Checks.sameCount("labels", labels.length, "rows", design.rows());
    return new LabelledRows(design, Checks.finite("label", labels), null, null, List.of());
  }

  public static LabelledRows of(Dataset data) {
    if (data instanceof LabelledRows rows) {
      return rows;
    }
    throw new InvalidInputException(
        "this needs a data set in memory, from one of Dataset's methods");
  }

  @Override
  public int rows() {
    return design.rows();
  }

  @Override
  public int columns() {
    return design.columns();
  }

  @Override
  public LabelledRows withWeights(double[] newWeights) {
    Checks.weights(newWeights, rows());
    return new LabelledRows(design, labels, newWeights, offsets, columnNames, followUp);
  }

  @Override
  public LabelledRows withOffsets(double[] newOffsets) {
    Checks.sameCount("offsets", newOffsets.length, "rows", rows());
    return new LabelledRows(
        design, labels, weights, Checks.finite("offset", newOffsets), columnNames, followUp);
  }

  @Override
  public LabelledRows withColumnNames(List<String> names) {
    Checks.sameCount("names", names.size(), "columns", columns());
    return new LabelledRows(
        design, labels, weights, offsets, NumberedNames.frozen(names), followUp);
  }

  @Override
  public LabelledRows withEvents(double[] events) {
    Checks.sameCount("events", events.length, "rows", rows());
    return with(followUp.withEvents(events));
  }

  @Override
  public LabelledRows withStartTimes(double[] starts) {
    Checks.sameCount("start times", starts.length, "rows", rows());
    return with(
        new FollowUp(followUp.events(), Checks.finite("start time", starts), followUp.strata()));
  }

  @Override
  public LabelledRows withStrata(int[] strata) {
    Checks.sameCount("strata", strata.length, "rows", rows());
    return with(new FollowUp(followUp.events(), followUp.starts(), strata));
  }

  public LabelledRows with(FollowUp other) {
    return new LabelledRows(design, labels, weights, offsets, columnNames, other);
  }

  /** The same rows with other columns, which have no names. */
  public LabelledRows withDesign(Design other) {
    return new LabelledRows(other, labels, weights, offsets, List.of(), followUp);
  }

  public LabelledRows withLabels(double[] others) {
    return new LabelledRows(design, others, weights, offsets, columnNames, followUp);
  }

  @Override
  public LabelledRows withAbsorbed(int categories) {
    if (design instanceof CodedColumns coded) {
      return new LabelledRows(
          coded.absorbing(categories), labels, weights, offsets, columnNames, followUp);
    }
    throw new InvalidInputException("only the categories of Dataset.coded can be absorbed");
  }

  public boolean hasAbsorbed() {
    return design instanceof CodedColumns coded && coded.absorbed() > 0;
  }

  public String columnName(int column) {
    return columnNames.isEmpty() ? Integer.toString(column) : columnNames.get(column);
  }

  public double weight(int row) {
    return weights == null ? 1 : weights[row];
  }

  public double offset(int row) {
    return offsets == null ? 0 : offsets[row];
  }

  /** The given rows, in that order. */
  public LabelledRows select(int[] rows) {
    return new LabelledRows(
        design.select(rows),
        select(labels, rows),
        weights == null ? null : select(weights, rows),
        offsets == null ? null : select(offsets, rows),
        columnNames,
        followUp.select(rows));
  }

  /** About so many of the rows, spread evenly but with no period that a table might share. */
  public LabelledRows spread(long count) {
    if (count >= rows()) {
      return this;
    }
    double goldenSection = (Math.sqrt(5) - 1) / 2;
    return select(
        IntStream.range(0, (int) count)
            .map(i -> (int) (i * goldenSection % 1 * rows()))
            .sorted()
            .distinct()
            .toArray());
  }

  /** Throws for the first cell that is NaN or infinite. */
  public void checkCells() {
    int[] indices = new int[design.longestRow()];
    double[] values = new double[design.longestRow()];
    for (int row = 0; row < rows(); row++) {
      int count = design.readRow(row, indices, values);
      for (int k = 0; k < count; k++) {
        if (!Double.isFinite(values[k])) {
          throw InvalidInputException.inCell(
              row, indices[k], columnName(indices[k]), "the value is " + values[k]);
        }
      }
    }
  }

  static double[] select(double[] values, int[] rows) {
    double[] chosen = new double[rows.length];
    for (int i = 0; i < rows.length; i++) {
      chosen[i] = values[rows[i]];
    }
    return chosen;
  }
}
