package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.categories.RowGroups;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Coordinates;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.hessian.Conditioning;
import org.incnewton.internal.hessian.MatrixForm;
import org.incnewton.internal.rows.Gathering;
import org.incnewton.internal.rows.OpenRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.incnewton.internal.vector.Vectors;

/** The information and the scores' variance as float64 matrices, which stay on the device. */
final class DenseInformation implements Information {
  /** Below this least scaled eigenvalue, even a factor made from the rows is rounding alone. */
  private static final double SINGULAR = 1e-26;

  /** Stands for a weight of 0, which a back end does not take. */
  private static final double NO_WEIGHT = 1e-200;

  private final GlmTask task;
  private final RowModel model;
  private final double[] point;
  private final boolean copies;
  private final int threads;
  private final Backend backend;
  private final Coordinates coordinates;
  private final Curvature information;
  private final int size;
  private @Nullable Curvature spread;
  private boolean fromRows;

  /** Of all the rows, if they are in memory. */
  private @Nullable Residuals residuals;

  private boolean twoWay;

  /**
   * At an optimum, whose held columns are taken as fixed.
   *
   * @param known the residuals there, if they have been found
   * @param copies see {@link Residuals}
   */
  DenseInformation(
      Estimate at, @Nullable Residuals known, boolean copies, Backend backend, int threads) {
    this.threads = threads;
    task = at.task();
    point = at.point();
    residuals = known;
    this.copies = copies;
    this.backend = backend;
    model = task.model();
    size = model.dimension();
    coordinates = new Coordinates(model, task.spec().intercept(), task.penalty());
    Arrays.stream(at.held()).forEach(coordinates::fixColumn);
    information = backend.curvature(size, Precision.FLOAT64);
  }

  /** Whether the matrices fit beside the data. The sandwich needs twice as many. */
  static boolean fits(GlmTask task, boolean sandwich, Backend backend) {
    return MatrixForm.DOUBLE.fits(
        task.costs().on(backend), task.rows().memory(backend) / (sandwich ? 2 : 1));
  }

  @Override
  public Scaling scaling() {
    return model.scaling();
  }

  @Override
  public Coordinates coordinates() {
    return coordinates;
  }

  @Override
  public boolean factor() {
    // Where no weight for each row can give the information, it is the Hessian.

    try (RowWorkspace rows =
        model.outputs() == 1 && model.loss().rowsAreIndependent()
            ? weighted(each -> each.information)
            : evaluated(task.rows(), model, point)) {
      RowRange all = RowRange.all(task.rows().counts().rows());
      rows.accumulate(all, ImportanceSampling.NONE, information);
      double[] whole = new double[size];
      double[] shift = new double[size];
      information.diagonal(whole);
      for (int j = 0; j < size; j++) {
        shift[j] =
            coordinates.isLeftOut(j) ? Conditioning.leaveOut(whole[j]) : coordinates.penalty(j);
        whole[j] += shift[j];
      }
      if (Arrays.stream(whole).anyMatch(entry -> !(entry > Math.sqrt(NO_WEIGHT)))) {
        return false;
      }
      fromRows =
          Conditioning.factor(
              information,
              shift,
              whole,
              Conditioning.WELL_CONDITIONED,
              factor -> rows.updateFactor(all, factor));
      return !fromRows || Conditioning.leastEigenvalue(whole, information::solve) > SINGULAR;
    }
  }

  @Override
  public void addScores(@Nullable RowClusters clusters) {
    Curvature sum = backend.curvature(size, Precision.FLOAT64);
    spread = sum;
    if (clusters != null) {
      twoWay = clusters.isTwoWay();
      LabelledRows rows = task.rows().resident().orElseThrow();
      double[][] slopes = residualsOf(rows).slopes;
      for (RowClusters.Grouping way : clusters.groupings) {
        // A matrix only adds, so it is turned over to take a grouping away.
        sum.scale(way.sign());
        addOuterProducts(rows.design(), slopes, new RowGroups(way.codes(), way.count()), sum);
        sum.scale(way.sign());
      }
    } else if (model.outputs() > 1) {
      task.rows().source().forEach(block -> addEachRow(block.rows(), sum));
    } else {
      RowRange all = RowRange.all(task.rows().counts().rows());
      try (RowWorkspace rows =
          weighted(each -> Arrays.stream(each.scores()[0]).map(score -> score * score).toArray())) {
        rows.accumulate(all, ImportanceSampling.NONE, sum);
        if (fromRows) {
          rows.updateFactor(all, sum);
        }
      }
    }
  }

  /** A multinomial row's score is s ⊗ z, which no weight on z zᵀ can stand for. */
  private void addEachRow(LabelledRows rows, Curvature sum) {
    RowGroups each = new RowGroups(IntStream.range(0, rows.rows()).toArray(), rows.rows());
    addOuterProducts(rows.design(), residualsOf(rows).scores(), each, sum);
  }

  /** Adds the outer product of each group's summed score. */
  private void addOuterProducts(Design design, double[][] scores, RowGroups groups, Curvature sum) {
    try (DesignWorkspace rows = backend.open(model.ofProducts(design))) {
      rows.accumulateScores(scores, groups.rows, groups.starts, sum, keepsRoot());
    }
  }

  /** Whether M's factor is kept too, for the digits that M itself loses. A difference has none. */
  private boolean keepsRoot() {
    return fromRows && !twoWay;
  }

  @Override
  public void solve(double[][] vectors) {
    Arrays.stream(vectors).forEach(information::solve);
  }

  @Override
  public double spread(double[] vector, boolean multiplies) {
    Curvature sum = Objects.requireNonNull(spread);
    double[] given = vector.clone();
    sum.multiply(given, vector);
    double variance = Vectors.dot(given, vector);
    if (keepsRoot()) {
      double[] root = new double[size];
      sum.multiplyFactor(given, root);
      return Vectors.dot(root, root);
    }
    return twoWay ? variance : Math.max(0, variance);
  }

  private Residuals residualsOf(LabelledRows rows) {
    if (task.rows().resident().isEmpty()) {
      return new Residuals(model.loss(), rows, point, copies, threads);
    } else if (residuals == null) {
      residuals = Residuals.of(task, point, copies, backend, threads);
    }
    return residuals;
  }

  /** A least-squares problem whose Hessian is Σ weight × z zᵀ. */
  private RowWorkspace weighted(Function<Residuals, double[]> weightsOf) {
    TrainingRows reweighted =
        task.rows()
            .map(
                block -> {
                  double[] weights = weightsOf.apply(residualsOf(block.rows())).clone();
                  Arrays.setAll(weights, row -> Math.max(weights[row], NO_WEIGHT));
                  return new LabelledRows(
                      block.rows().design(), new double[weights.length], weights, null, List.of());
                });
    return evaluated(reweighted, model.asLeastSquares(), new double[size]);
  }

  private RowWorkspace evaluated(TrainingRows rows, RowModel under, double[] at) {
    OpenRows open = rows.open(under, backend, () -> {});
    open.expect(Gathering.exact(Gathering.Kind.FLOAT64), 1);
    open.workspace().evaluate(RowRange.all(rows.counts().rows()), at, new double[size]);
    return open.workspace();
  }

  @Override
  public void close() {
    information.close();
    if (spread != null) {
      spread.close();
    }
  }
}
