package org.incnewton.internal.online;

import java.util.Arrays;
import java.util.Locale;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.cpu.ColumnMoments;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.Triangles;
import org.incnewton.internal.glm.Columns;
import org.incnewton.internal.glm.DataSurvey;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.glm.NullModel;
import org.incnewton.internal.hessian.Conditioning;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.Gathering;
import org.incnewton.internal.rows.KeptMatrices;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.PassSums;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.rows.StreamedPass;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/** The first {@link OnlineState}: before any row, or after a fit. */
public final class OnlineStart {
  /** Above this least scaled eigenvalue, a Cholesky factor is good to eleven digits. */
  private static final double WELL_CONDITIONED = 1e-5;

  /** An update holds this many n × n arrays of doubles, on the host and the device together. */
  private static final int SQUARES = 5;

  private OnlineStart() {}

  /**
   * Before any row, given the first {@link OnlineUpdate#checked} ones to choose coordinates by. A
   * few rows of a loss that is not quadratic may have no optimum, so whatever the penalty leaves
   * out gets a ridge as strong as one row.
   */
  public static OnlineState before(LabelledRows first, GlmSpec spec, double[] classes) {
    int outputs = spec.hasManyClasses() ? classes.length : 1;
    checkMemory(outputs * (first.columns() + 1.0));
    double[] point =
        classes.length > 0
            ? new double[outputs * (first.columns() + 1)]
            : NullModel.start(first, 1, spec);
    ColumnMoments moments = ColumnMoments.aboutFirstRow(first.design());
    moments.addRows(first.design());
    // A column that looks full would get a centre, which makes later sparse rows dense.
    Arrays.fill(moments.counts, OnlineState.alwaysStored(first.design()), first.columns(), 0);
    Scaling scaling =
        Columns.of(
                moments, first.rows(), spec.intercept(), Penalty.ridge(first.columns(), spec.l2()))
            .scaling();
    OnlineState state = OnlineState.blank(spec, classes, scaling, point);
    double ridge = spec.loss().isQuadratic() ? 0 : first.weight(0);
    double[] fixed = state.fixedCurvature(first.weight(0) * first.rows());
    for (int j = 0; j < fixed.length; j++) {
      state.factor()[j][0] = Math.sqrt(fixed[j] > 0 ? fixed[j] : ridge);
    }
    return state;
  }

  /** After a fit that ended at {@code point}: two more passes over its rows, three if singular. */
  public static OnlineState after(
      RowSource blocks, GlmSpec spec, double[] classes, double[] point, SolverSettings settings) {
    checkMemory(point.length);
    GlmTask task = DataSurvey.task(blocks, spec, 0, HeapCheck.ONE_FIT);
    RowModel model = task.model();
    if (model.dimension() != point.length || !Arrays.equals(task.response().classes(), classes)) {
      throw new InvalidInputException("these rows lack the columns or classes of the fitted ones");
    }
    OnlineState blank = OnlineState.blank(spec, classes, model.scaling(), point);
    double work = (double) task.rows().counts().rows() * point.length * point.length;
    RowSource coded = task.rows().source();
    OnlineState state =
        Backends.run(settings, work, choice -> measure(blank, coded, choice.backend()));
    return state.scattered(coded, state.rows(), 0);
  }

  private static OnlineState measure(OnlineState blank, RowSource blocks, Backend backend) {
    double[] point = blank.point();
    PassSums sums;
    double[][] factor;
    try (Curvature curvature = backend.curvature(point.length, Precision.FLOAT64);
        KeptMatrices kept = new KeptMatrices(backend)) {
      sums = blocks.run(pass(blank, Gathering.Kind.FLOAT64, kept), backend);
      kept.addHessian(sums, 0, curvature);
      kept.close();
      sums.matrices.clear();
      double[] fixed = blank.fixedCurvature(sums.evaluation.curvature());
      double[] diagonal = new double[point.length];
      curvature.diagonal(diagonal);
      Vectors.combine(diagonal, 1, fixed, diagonal);
      if (curvature.factor(fixed) != Curvature.FACTORED
          || !(Conditioning.leastEigenvalue(diagonal, curvature::solve) > WELL_CONDITIONED)) {
        curvature.resetFactor(fixed);
        kept.addFactor(blocks.run(pass(blank, Gathering.Kind.FACTOR, kept), backend), curvature);
      }
      factor = Triangles.pack(curvature.readFactor());
    }
    double penalty = blank.penalty().addRidge(point, sums.gradient);
    blank.coordinates().gradientToScaled(sums.gradient);
    return blank.moved(
        point, sums.evaluation.loss() + penalty, sums.gradient, factor, (double) sums.rows);
  }

  private static Pass<PassSums> pass(OnlineState blank, Gathering.Kind kind, KeptMatrices kept) {
    return new StreamedPass(blank.model(), blank.point(), false, Gathering.exact(kind), null, kept);
  }

  private static void checkMemory(double unknowns) {
    double needed = SQUARES * Double.BYTES * unknowns * unknowns;
    long heap = Runtime.getRuntime().maxMemory();
    if (needed > heap) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "online learning keeps a dense matrix; %.0f unknowns need %.1f GB, and the heap has"
                  + " %.1f GB",
              unknowns,
              needed / 1e9,
              heap / 1e9));
    }
  }
}
