package org.incnewton.internal.lasso;

import java.util.Arrays;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.columns.ColumnProducts;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.ComposedLoss;
import org.incnewton.internal.glm.Costs;
import org.incnewton.internal.glm.GlmObjective;
import org.incnewton.internal.glm.ScaledLoss;
import org.incnewton.internal.penalty.CoordinatePenalty;
import org.incnewton.internal.penalty.Penalty;
import org.incnewton.internal.proof.DualProof;
import org.incnewton.internal.solve.GapProof;
import org.incnewton.internal.solve.Goal;
import org.incnewton.internal.solve.NewtonDriver;
import org.incnewton.internal.solve.Outcome;
import org.incnewton.internal.solve.ProximalStep;
import org.incnewton.internal.spi.ColumnWorkspace;
import org.incnewton.internal.spi.DesignWorkspace;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.PredictorLoss;

/**
 * A {@link WorkingSet} that changes cheaply: it keeps its columns and its factor, and fetches only
 * what is new. It suits sets whose free coordinates are few beside the work of copying them all.
 */
final class UpdatedSet implements WorkingSet {

  /** About the products and solves in one step. */
  private static final double PRODUCTS_PER_STEP = 4;

  final ColumnWorkspace columns;

  /** The loss's gradient in the margins at the last evaluation, by output and row. */
  final double[][] slopes;

  private final PredictorLoss loss;
  private ComposedLoss objective;

  private final GlmObjective whole;
  private final double[] wholePoint;
  private final SlopeScreen screen;
  private final ActiveSetHessian hessian;
  private final PathGuess path = new PathGuess();
  private double lastLoss = Double.NaN;
  private int[] coordinates = {};
  private double[] point = {};
  private @Nullable UpdatedSetProof proof;

  UpdatedSet(
      GlmObjective whole, double[] wholePoint, SlopeScreen screen, FactorPrecision precisions) {
    this.screen = screen;
    this.whole = whole;
    this.wholePoint = wholePoint;
    LabelledRows rows = whole.task().rows().resident().orElseThrow();
    columns =
        whole
            .rows()
            .resident()
            .flatMap(DesignWorkspace::openColumns)
            .orElseGet(() -> new ColumnProducts(rows.design(), whole.model(), whole.threads()));
    int outputs = whole.layout().outputs();
    loss = whole.loss().on(rows, outputs, Kernels.BEST.rows().get());
    slopes = new double[outputs][whole.components()];
    objective = compose();
    hessian = new ActiveSetHessian(columns, loss, whole, precisions);
  }

  private ComposedLoss compose() {
    return new ComposedLoss(columns.operator(coordinates), coordinates.length, loss, slopes);
  }

  ComposedLoss objective() {
    return objective;
  }

  /**
   * Making the factor of so many free coordinates, whose columns have so many entries. Each column
   * is also weighed for every row and class.
   */
  static double factorCost(double free, double perColumn, Costs costs, Precision precision) {
    double products = free * (perColumn / 2 + free / 6);
    return precision == Precision.FLOAT32
        ? free * (2 * products / costs.rates().flops() + weighing(costs))
        : ColumnProducts.CACHED_ENTRY * free * (products + weighing(costs));
  }

  static double stepCost(double free, double size, double perColumn, Costs costs) {
    double product = (size + free) * perColumn + free * free + weighing(costs);
    return ColumnProducts.CACHED_ENTRY * PRODUCTS_PER_STEP * product
        + 100 * size
        + (costs.rates().rowOverhead() + PRODUCTS_PER_STEP * costs.rates().hostEntry())
            * costs.rows()
            * costs.outputs();
  }

  /** It clears, sums and multiplies the margins. */
  private static double weighing(Costs costs) {
    return 3 * costs.rows() * costs.outputs();
  }

  void use(int[] chosen) {
    coordinates = chosen;
    point = new double[chosen.length];
    Arrays.setAll(point, i -> wholePoint[chosen[i]]);
    columns.hold(chosen);
    objective = compose();
    hessian.use(chosen);
  }

  @Override
  public int[] coordinates() {
    return coordinates;
  }

  @Override
  public Outcome solve(Penalty penalty, Goal goal) {
    CoordinatePenalty scaled = CoordinatePenalty.blank(coordinates.length);
    double[] scales = whole.scaling().scales();
    for (int i = 0; i < coordinates.length; i++) {
      int column = coordinates[i] % whole.layout().width() - 1;
      ScaledLoss.set(scaled, i, penalty, column, column < 0 ? 1 : scales[column]);
    }
    ProximalStep step = new ProximalStep(objective, hessian, whole.monitor(), point);
    double[] guess = path.at(penalty.l1(), coordinates, point, scaled);
    step.setPenalty(scaled);
    if (guess != null && hessian.holdsCurvature()) {
      // A guess that is lower costs nothing, as it takes the place of the first evaluation.
      step.moveIfBelow(lastLoss + scaled.value(point), guess);
    }
    proof = new UpdatedSetProof(whole, this, hessian, scaled);
    step.setProof(DualProof.applies(whole, penalty) ? proof : GapProof.NONE);
    try {
      Outcome outcome = NewtonDriver.minimize(step, goal);
      objective.returnTo(point);
      lastLoss = step.iterate().sums.loss();
      return outcome;
    } finally {
      publishPoint();
    }
  }

  @Override
  public boolean isCheapToChange() {
    return true;
  }

  @Override
  public void findSlopes(Penalty penalty, Runnable pass) {
    if (!screen.estimate(this, penalty)) {
      pass.run();
      screen.learn(this);
    }
  }

  @Override
  public double dualDistance() {
    return proof == null ? 0 : proof.distance();
  }

  @Override
  public void publishPoint() {
    for (int i = 0; i < coordinates.length; i++) {
      wholePoint[coordinates[i]] = point[i];
    }
  }

  @Override
  public String description() {
    return (hessian.precision() == Precision.FLOAT32 ? "a float32" : "a")
        + " factor of the active columns, updated as they enter and leave";
  }

  @Override
  public void close() {
    columns.close();
  }
}
