package org.incnewton.internal.online;

import java.util.Arrays;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.LabelKind;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.hessian.Conditioning;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.stats.Residuals;

/**
 * All that online learning keeps of the rows that it has seen: the quadratic Q(d) = value + slope·d
 * + ‖Ud‖² / 2, which stands for their objective at point + T d. See {@link Coordinates} for T. Its
 * arrays are never written.
 *
 * @param factor U, packed
 * @param rows those seen, each counted by what forgetting has left of it
 * @param scatter for the dispersion of a family that is not least squares
 */
public record OnlineState(
    GlmSpec spec,
    double[] classes,
    double[] centers,
    double[] scales,
    double[] point,
    double value,
    double[] slope,
    double[][] factor,
    double rows,
    Scatter scatter) {
  /** Pearson's statistic, with each row's term taken when it was learned, and the rows in it. */
  record Scatter(double pearson, double rows) {
    static final Scatter NONE = new Scatter(0, 0);
  }

  boolean needsScatter() {
    return spec.loss().family().hasDispersion() && !spec.loss().isQuadratic();
  }

  /** After some coded rows that count for {@code counted}, which leave {@code kept} of the past. */
  OnlineState scattered(RowSource more, double counted, double kept) {
    if (!needsScatter()) {
      return this;
    }
    double pearson = Residuals.sum(spec.loss(), more, point, false, 1).pearson();
    Scatter sum = new Scatter(kept * scatter.pearson + pearson, kept * scatter.rows + counted);
    return new OnlineState(spec, classes, centers, scales, point, value, slope, factor, rows, sum);
  }

  int outputs() {
    return point.length / (centers.length + 1);
  }

  OnlineState moved(
      double[] newPoint, double newValue, double[] newSlope, double[][] newFactor, double newRows) {
    return new OnlineState(
        spec, classes, centers, scales, newPoint, newValue, newSlope, newFactor, newRows, scatter);
  }

  /** Binomial labels of 0 and 1 need no coding, and may have proportions between them. */
  static boolean takesProportions(GlmSpec spec, double[] classes) {
    return spec.loss().labels() == LabelKind.TWO_CLASSES_OR_SHARES
        && Arrays.equals(classes, new double[] {0, 1});
  }

  double[] codedClasses() {
    return takesProportions(spec, classes) ? new double[0] : classes;
  }

  Scaling scaling() {
    return new Scaling(centers, scales, new double[centers.length]);
  }

  Coordinates coordinates() {
    return new Coordinates(model(), spec.intercept(), penalty());
  }

  RowModel model() {
    return new RowModel(spec.loss(), outputs(), scaling());
  }

  Penalty penalty() {
    return Penalty.ridge(centers.length, spec.l2());
  }

  /** The part of the Hessian that no row gives: the penalty, and a pin on what is left out. */
  double[] fixedCurvature(double totalWeight) {
    Coordinates coordinates = coordinates();
    double[] diagonal = new double[point.length];
    Arrays.setAll(
        diagonal,
        j ->
            coordinates.isLeftOut(j) ? Conditioning.leaveOut(totalWeight) : coordinates.penalty(j));
    return diagonal;
  }

  /** The same rows, made dense if they might not store a column that has a centre. */
  LabelledRows storingCentredColumns(LabelledRows block) {
    Design design = block.design();
    if (Arrays.stream(centers, alwaysStored(design), centers.length).allMatch(c -> c == 0)) {
      return block;
    }
    double[][] dense = new double[design.rows()][design.columns()];
    int[] indices = new int[design.longestRow()];
    double[] values = new double[indices.length];
    for (int row = 0; row < dense.length; row++) {
      for (int k = design.readRow(row, indices, values) - 1; k >= 0; k--) {
        dense[row][indices[k]] = values[k];
      }
    }
    return new LabelledRows(
        new DoubleRows(dense, design.columns()),
        block.labels(),
        block.weights(),
        block.offsets(),
        block.columnNames());
  }

  /** How many leading columns every row of this layout stores. */
  static int alwaysStored(Design design) {
    if (design instanceof CodedColumns table) {
      return table.numbers().length;
    }
    return design instanceof DenseRows ? design.columns() : 0;
  }

  /** Knows nothing yet. */
  static OnlineState blank(GlmSpec spec, double[] classes, Scaling scaling, double[] point) {
    double[][] factor = new double[point.length][];
    Arrays.setAll(factor, i -> new double[point.length - i]);
    return new OnlineState(
        spec,
        classes,
        scaling.centers(),
        scaling.scales(),
        point,
        0,
        new double[point.length],
        factor,
        0,
        Scatter.NONE);
  }
}
