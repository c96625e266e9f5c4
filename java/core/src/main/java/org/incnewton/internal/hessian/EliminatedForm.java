package org.incnewton.internal.hessian;

import java.util.Optional;
import java.util.stream.IntStream;
import org.incnewton.internal.categories.Elimination;
import org.incnewton.internal.categories.EliminationCost;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.rows.ResidentRows;
import org.incnewton.internal.solve.CurvatureModel.Quality;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.SparseAlgebra;

/** The exact Hessian of a table with large categories, with the largest of them eliminated. */
public enum EliminatedForm implements HessianForm {
  ELIMINATED;

  /**
   * A dense factor that costs less than this, about 500 unknowns, is worth keeping: it has safer
   * forms to turn to where columns are nearly dependent.
   */
  private static final double CHEAP_FACTOR = 2e6;

  /** About the most that an elimination takes on a device, for each of the rows' entries. */
  private static final double BYTES_PER_ENTRY = 32;

  /** One multiply-add of an elimination. */
  private static final double SCATTERED_ENTRY = 3;

  /** The task's columns if this form can serve them: coded, in memory, and with one output. */
  public static Optional<CodedColumns> columnsOf(GlmTask task) {
    Costs costs = task.costs();
    boolean large = costs.factor(costs.dimension(), Precision.FLOAT64) > CHEAP_FACTOR;
    return task.rows()
        .resident()
        .map(LabelledRows::design)
        .filter(design -> design instanceof CodedColumns && task.response().outputs() == 1)
        .filter(design -> task.spec().loss().rowsAreIndependent())
        .map(CodedColumns.class::cast)
        .filter(coded -> coded.absorbed() > 0 || (large && coded.codes().length > 0));
  }

  /**
   * For a task that has {@link #columnsOf such columns}. Closing it leaves it for the next caller.
   */
  public static Elimination eliminate(GlmTask task, Backend backend, int threads) {
    CodedColumns columns = columnsOf(task).orElseThrow();
    double bytes = BYTES_PER_ENTRY * (columns.rows() * (columns.longestRow() + 1.0));
    return Elimination.open(
        columns,
        task.columns().scaling(),
        bytes <= backend.memory() / 2.0 ? backend.openSparse() : SparseAlgebra.HOST,
        threads,
        ((ResidentRows) task.rows()).spare());
  }

  /** A factor and so many solves, in the unit of {@link Costs}. */
  public static double cost(CodedColumns columns, double factors, double solves) {
    EliminationCost cost = EliminationCost.of(columns);
    return SCATTERED_ENTRY * (factors * cost.factor() + solves * cost.solve());
  }

  @Override
  public String description() {
    return "the exact Hessian with its largest category eliminated";
  }

  @Override
  public Quality quality() {
    return Quality.EXACT;
  }

  @Override
  public boolean solvesIteratively() {
    return true;
  }

  @Override
  public boolean suits(GlmObjective objective) {
    return columnsOf(objective.task()).isPresent();
  }

  @Override
  public Hessian open(GlmObjective objective) {
    return new EliminatedHessian(objective, columnsOf(objective.task()).orElseThrow());
  }

  @Override
  public double refreshCost(GlmObjective objective, double terms) {
    return cost(columnsOf(objective.task()).orElseThrow(), 1, 0);
  }

  /**
   * A diagonal only looks cheaper where a fit must end on an exact Hessian, which would then be the
   * dense one. So wherever the rank was found by elimination, this form comes first.
   */
  @Override
  public double fitCost(GlmObjective objective, double terms) {
    CodedColumns columns = columnsOf(objective.task()).orElseThrow();
    boolean needed =
        columns.absorbed() > 0
            || (isMostlyUnpenalised(objective.penalty()) && beatsDense(columns, objective.costs()));
    return needed ? 0 : HessianForm.super.fitCost(objective, terms);
  }

  private static boolean isMostlyUnpenalised(Penalty penalty) {
    return IntStream.range(0, penalty.columns()).filter(penalty::isPenalised).count()
        <= penalty.columns() / 2;
  }

  /** Whether a factor and a solve cost less than the dense matrix and its factor. */
  static boolean beatsDense(CodedColumns columns, Costs costs) {
    return cost(columns, 1, 1) <= MatrixForm.DOUBLE.refreshCost(costs, Double.POSITIVE_INFINITY);
  }

  @Override
  public double stepCost(GlmObjective objective) {
    return objective.costs().step(0, Precision.FLOAT64)
        + cost(columnsOf(objective.task()).orElseThrow(), 0, 1);
  }
}
