package org.incnewton;

import java.util.Arrays;
import java.util.Objects;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmSolver;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.method.Monitor;

/**
 * A generalised linear model to fit. It is immutable, and threads may share it.
 *
 * <p>With ηᵢ = intercept + xᵢ·β + offsetᵢ, a fit minimises Σ wᵢ ℓ(yᵢ, ηᵢ) + (l2 / 2) ‖β‖². That is
 * a sum, not a mean, so l2 is 1/C of scikit-learn's LogisticRegression. The intercept is never
 * penalised, and penalties apply to the coefficients in the data's own units.
 */
public final class Glm {
  private final Family family;
  private final double l2;
  private final boolean intercept;
  private final IncrementalNewton solver;
  private final @Nullable GlmModel start;

  private Glm(
      Family family,
      double l2,
      boolean intercept,
      IncrementalNewton solver,
      @Nullable GlmModel start) {
    this.family = family;
    this.l2 = l2;
    this.intercept = intercept;
    this.solver = solver;
    this.start = start;
  }

  /** A model with an intercept and no penalty. */
  public static Glm of(Family family) {
    return new Glm(Objects.requireNonNull(family), 0, true, IncrementalNewton.create(), null);
  }

  public static Glm gaussian() {
    return of(Family.gaussian());
  }

  public static Glm binomial() {
    return of(Family.binomial());
  }

  public static Glm multinomial() {
    return of(Family.multinomial());
  }

  public static Glm poisson() {
    return of(Family.poisson());
  }

  public Glm withL2(double penalty) {
    return new Glm(family, Checks.notNegative("l2", penalty), intercept, solver, start);
  }

  public Glm withIntercept(boolean fitted) {
    return new Glm(family, l2, fitted, solver, start);
  }

  public Glm withSolver(IncrementalNewton newSolver) {
    return new Glm(family, l2, intercept, Objects.requireNonNull(newSolver), start);
  }

  /** Starts from a model with the same columns and classes, such as a cancelled fit's. */
  public Glm withStart(GlmModel model) {
    return new Glm(family, l2, intercept, solver, Objects.requireNonNull(model));
  }

  /**
   * Fits the model. A fit that does not converge throws nothing: see {@link GlmFit#status}.
   *
   * @throws InvalidInputException if the data does not suit the family, or holds a NaN
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public GlmFit fit(Dataset data) {
    Monitor monitor = new Monitor(solver.settings());
    GlmSpec spec = new GlmSpec(family.loss(), l2, intercept);
    GlmTask task = GlmTask.of(LabelledRows.of(data), spec, solver.settings().threads());
    double[] point = start == null ? null : pointOf(start, task);
    return new GlmFit(family, task.response().classes(), GlmSolver.solve(task, monitor, point));
  }

  private static double[] pointOf(GlmModel model, GlmTask task) {
    int columns = task.response().rows().columns();
    int outputs = task.response().outputs();
    Checks.sameCount("columns in the starting model", model.columns(), "in the data", columns);
    Checks.sameCount("outputs in the starting model", model.outputs(), "are needed", outputs);
    double[] point = new double[outputs * (columns + 1)];
    for (int k = 0; k < outputs; k++) {
      point[k * (columns + 1)] = model.intercept(k);
      System.arraycopy(model.coefficients(k), 0, point, k * (columns + 1) + 1, columns);
    }
    if (!Arrays.stream(point).allMatch(Double::isFinite)) {
      throw new InvalidInputException("the starting model has a coefficient that is not finite");
    }
    return point;
  }
}
