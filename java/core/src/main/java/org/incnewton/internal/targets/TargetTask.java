package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.Locale;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Targets;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.Workload;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.HeapCheck;
import org.incnewton.internal.glm.Response;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.ResidentRows;
import org.incnewton.internal.rows.RowSelection;

/**
 * A model and the data of many targets, checked and scaled, before any device sees them. A point of
 * it has a run for each target: the intercept, and then the coefficients.
 *
 * @param shared all that needs no labels: the rows, their columns' scales and the penalty. Its own
 *     loss is least squares, whose Hessian is the rows' Gram matrix
 */
public record TargetTask(GlmSpec spec, GlmTask shared, TargetLabels labels) {
  /** About the passes that one target takes. */
  static final double USUAL_PASSES = 30;

  /** Refuses the settings that many targets cannot go with, and needs no data to do so. */
  public static void check(GlmSpec spec, SolverSettings settings) {
    refuse(
        spec.hasManyClasses(),
        "the multinomial family",
        "each has one output; tags are binomial targets");
    refuse(
        !spec.loss().rowsAreIndependent(),
        "the " + spec.loss().family().name() + " family",
        "each has one label for a row");
    refuse(spec.penalty().groups() != null, "withGroups", "each is fitted apart from the others");
    refuse(
        settings.method() == Method.INCREMENTAL,
        "withMethod(INCREMENTAL)",
        "it takes one objective");
  }

  /** Throws if a setting is {@code given}. */
  public static void refuse(boolean given, String setting, String reason) {
    if (given) {
      throw new InvalidInputException(
          "many targets cannot go with " + setting + ", because " + reason);
    }
  }

  /** It takes a pass over the rows, and one over the labels. The rows' own labels are not used. */
  public static TargetTask of(
      LabelledRows data, Targets targets, GlmSpec spec, SolverSettings settings) {
    Checks.sameCount("rows of labels", targets.rows(), "rows of data", data.rows());
    refuse(data.hasAbsorbed(), "withAbsorbed", "each would leave out other rows");
    double dimension = (data.columns() + 1.0) * targets.count();
    if (dimension
        > Math.min(Integer.MAX_VALUE - 64, Runtime.getRuntime().maxMemory() / Double.BYTES)) {
      throw new InvalidInputException(
          String.format(
              Locale.ROOT,
              "the coefficients of %,d targets and %,d columns take %,.0f MB, which is more than the heap or one array holds; fit fewer targets at a time",
              targets.count(),
              data.columns(),
              dimension * Double.BYTES / (1 << 20)));
    }
    GlmSpec squares = new GlmSpec(GlmLoss.leastSquares(), spec.penalty(), spec.intercept());
    GlmTask shared =
        GlmTask.of(data.withLabels(new double[data.rows()]), squares, settings, HeapCheck.ONE_FIT);
    return new TargetTask(spec, shared, TargetLabels.of(data, targets, spec, settings.threads()));
  }

  public int count() {
    return labels.count();
  }

  /** The length of one target's run in a point. */
  public int width() {
    return shared.columnCount() + 1;
  }

  /** The rows with their weights and offsets, but not their labels. */
  public LabelledRows rows() {
    return shared.rows().sample();
  }

  /** The same task on some of its rows. */
  public TargetTask withRows(RowSelection selection) {
    return new TargetTask(
        spec,
        shared.withRows(shared.rows().map(selection)),
        labels.select(selection.rowsOf(new Block(0, rows()))));
  }

  /** One target as a task of its own. */
  public GlmTask single(int target) {
    LabelledRows own = rows().withLabels(labels.read(target, new double[rows().rows()]));
    Response response = labels.response();
    boolean proportions =
        response.proportions() && Arrays.stream(own.labels()).anyMatch(label -> label % 1 > 0);
    return new GlmTask(
        spec,
        new Response(response.classes(), 1, proportions),
        ResidentRows.of(own),
        shared.columns(),
        shared.penalty(),
        shared.names(),
        Response.leastLoss(own, spec.loss()));
  }

  /** The sign of the infinite intercept that fits a constant target best; otherwise 0. */
  public int fadesTowards(int target) {
    return spec.intercept() && spec.loss().isConvex()
        ? spec.loss().fadesTowards(labels.constants()[target])
        : 0;
  }

  /** One pass's counted work for each target, whose products share the reading of the rows. */
  double passCost() {
    Costs costs = shared.costs();
    return costs.rows()
        * (costs.perRow()
                * costs.rates().denseClass()
                * (costs.dense() ? 1 : costs.rates().sparseEntry())
            + costs.rates().rowOverhead());
  }

  /** Roughly the work of so many fits of every target. The host evaluates the loss. */
  public Workload workload(double fits) {
    Costs costs = shared.costs();
    double passes = fits * count() * (spec.loss().isQuadratic() ? 2 : USUAL_PASSES);
    return Workload.of(passes * passCost() * costs.rates().flops() / 2)
        .reading(
            costs.rows() * costs.perRow() * costs.entryBytes(),
            passes / JointSolver.slotsFor(this),
            true)
        .withHostShare(costs.rows() * costs.rates().rowOverhead() / passCost())
        .exchanging(passes * 2 * Double.BYTES * costs.rows(), passes);
  }
}
