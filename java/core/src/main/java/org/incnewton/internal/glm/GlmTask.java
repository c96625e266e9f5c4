package org.incnewton.internal.glm;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.Workload;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.ColumnSubset;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.penalty.NamedColumns;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.penalty.PenaltySpec;
import org.incnewton.internal.rows.Census;
import org.incnewton.internal.rows.ColumnDeviations;
import org.incnewton.internal.rows.ResidentRows;
import org.incnewton.internal.rows.RowModel;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Step;

/**
 * A model and its data, checked and scaled.
 *
 * @param names empty where the columns are only numbered
 * @param leastLoss that of perfect predictions of all the rows that were given, from which their
 *     deviance is measured
 */
public record GlmTask(
    GlmSpec spec,
    Response response,
    TrainingRows rows,
    Columns columns,
    Penalty penalty,
    List<String> names,
    double leastLoss) {
  /**
   * For rows in memory. It takes one pass over them on the back end that would fit them, and
   * another to standardise.
   */
  public static GlmTask of(
      LabelledRows data, GlmSpec spec, SolverSettings settings, HeapCheck heap) {
    Response response = Response.of(data, spec);
    ResidentRows rows = ResidentRows.of(Response.prepared(data, response.codedClasses()));
    heap.require(rows, response.outputs());
    boolean smooth = spec.l1() == 0 && !spec.penalty().hasBounds();
    Workload fit = workload(new Costs(rows, response.outputs()), smooth, data.hasAbsorbed());
    Design design = rows.rows().design();
    ColumnSums moments =
        Step.SURVEY.time(
            () -> Backends.run(settings, fit, choice -> choice.backend().moments(design)));
    if (!Arrays.stream(moments.sums).allMatch(Double::isFinite)) {
      data.checkCells();
    }
    return of(
        spec,
        response,
        rows,
        moments,
        data.columnNames(),
        Response.leastLoss(rows.rows(), spec.loss()));
  }

  private static ColumnSums momentsOf(Design design, int threads) {
    try (CpuBackend cpu = CpuBackend.open(threads)) {
      return cpu.moments(design);
    }
  }

  /** The same for rows that stream. */
  public static GlmTask of(RowSource source, GlmSpec spec, HeapCheck heap) {
    return Step.SURVEY.time(() -> DataSurvey.task(source, spec, Census.usualSampleBytes(), heap));
  }

  static GlmTask of(
      GlmSpec spec,
      Response response,
      TrainingRows rows,
      ColumnSums moments,
      List<String> names,
      double leastLoss) {
    Penalty penalty = penaltyOf(spec, response, rows, names);
    Columns columns = Columns.of(moments, rows.counts().total(), spec.centresColumns(), penalty);
    return new GlmTask(spec, response, rows, columns, penalty, names, leastLoss);
  }

  private static Penalty penaltyOf(
      GlmSpec spec, Response response, TrainingRows rows, List<String> names) {
    return spec.penalty()
        .resolve(
            new NamedColumns(rows.counts().columns(), names),
            response.outputs(),
            () -> ColumnDeviations.of(rows));
  }

  /** The same task on some of its rows, whose own spread is the one that standardises. */
  public GlmTask withRows(TrainingRows some) {
    Penalty own = spec.penalty().standardized() ? penaltyOf(spec, response, some, names) : penalty;
    return new GlmTask(spec, response, some, columns, own, names, Double.NaN);
  }

  /** The same task on some of its columns, which are in rising order. */
  public GlmTask withColumns(int[] chosen) {
    TrainingRows narrow =
        rows.map(block -> block.rows().withDesign(ColumnSubset.of(block.rows().design(), chosen)));
    List<String> chosenNames = Arrays.stream(chosen).mapToObj(this::columnName).toList();
    return new GlmTask(
        resolvedSpec(penalty),
        response,
        narrow,
        columns.select(chosen),
        penalty.select(chosen),
        chosenNames,
        leastLoss);
  }

  /** The same rows, which are in memory, with other columns and a penalty for those. */
  public GlmTask withDesign(Design design, Penalty other, int threads) {
    TrainingRows changed = rows.map(block -> block.rows().withDesign(design));
    Columns scaled =
        Columns.of(momentsOf(design, threads), design.rows(), spec.centresColumns(), other);
    return new GlmTask(resolvedSpec(other), response, changed, scaled, other, List.of(), leastLoss);
  }

  /** For a task with other columns, where the user's names no longer apply. */
  private GlmSpec resolvedSpec(Penalty resolved) {
    return new GlmSpec(
        spec.loss(),
        PenaltySpec.NONE.withStrengths(resolved.l1(), resolved.l2()),
        spec.intercept());
  }

  /** A point of {@link #withColumns}' task as one of this, with 0 for the other columns. */
  public double[] widen(double[] narrow, int[] chosen) {
    double[] point = new double[model().dimension()];
    for (int k = 0; k < response.outputs(); k++) {
      int first = k * (columnCount() + 1);
      point[first] = narrow[k * (chosen.length + 1)];
      for (int j = 0; j < chosen.length; j++) {
        point[first + 1 + chosen[j]] = narrow[k * (chosen.length + 1) + 1 + j];
      }
    }
    return point;
  }

  public RowModel model() {
    return new RowModel(spec.loss(), response.outputs(), columns.scaling());
  }

  public int columnCount() {
    return penalty.columns();
  }

  public String columnName(int column) {
    return new NamedColumns(columnCount(), names).name(column);
  }

  public Costs costs() {
    return new Costs(rows, response.outputs());
  }

  /** Roughly the work of one fit. */
  public Workload workload() {
    return workload(costs(), penalty.isSmooth(), new AbsorbedCategories(this).columns() > 0);
  }

  /** Has a back end keep the rows, if they are in memory, for the jobs that follow. */
  public void keepOn(Backend backend) {
    rows.resident().ifPresent(held -> backend.keep(held.design()));
  }

  private static Workload workload(Costs costs, boolean smooth, boolean absorbs) {
    Workload fit = smooth ? costs.smoothFit() : costs.workingSetFit();
    return absorbs ? fit.withHostShare(Costs.ELIMINATION_HOST_SHARE) : fit;
  }

  /** Every coefficient 0 or at its nearest bound, and the intercept near its optimum for that. */
  public double[] nullStart() {
    double[] point = NullModel.start(rows.sample(), response.outputs(), spec);
    penalty.clamp(point);
    return point;
  }
}
