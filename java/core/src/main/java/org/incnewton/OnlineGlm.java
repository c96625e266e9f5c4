package org.incnewton;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.online.OnlineDrift;
import org.incnewton.internal.online.OnlineFactor;
import org.incnewton.internal.online.OnlineFields;
import org.incnewton.internal.online.OnlineStart;
import org.incnewton.internal.online.OnlineState;
import org.incnewton.internal.online.OnlineUpdate;
import org.incnewton.internal.rows.RowSource;

/**
 * A generalised linear model that learns from blocks of rows as they arrive, and keeps none of
 * them. Its memory is O(n²) for n coefficients, and a block of B rows costs O(Bn²).
 *
 * <p>A gaussian model is always the exact fit to all rows so far. In the other families earlier
 * rows are remembered as a quadratic, so the estimate is near that fit: docs/scale.md says how
 * near. Threads may share a learner, and read it while another adds to it.
 */
public final class OnlineGlm {
  private final Glm glm;
  private final double[] classes;
  private double forgetting = 1;
  private volatile @Nullable OnlineState state;

  /** Null for a learner that began with nothing, or that forgets. */
  private volatile @Nullable OnlineDrift drift;

  private OnlineGlm(Glm glm, double[] classes) {
    if (!glm.spec().loss().rowsAreIndependent()) {
      throw new InvalidInputException(
          "online learning cannot go with the "
              + glm.family().name()
              + " family: each new row changes the loss of the earlier ones");
    } else if (glm.family().formula().isPresent() || glm.spec().l1() > 0) {
      throw new InvalidInputException("online learning takes a built-in family, and no L1 penalty");
    } else if (glm.spec().penalty().hasBounds()
        || glm.isStandardized()
        || !glm.penaltyFactors().isEmpty()) {
      throw new InvalidInputException(
          "online learning takes one ridge for all columns, so no bounds, penalty factors or standardising");
    }
    this.glm = glm;
    this.classes = classes;
  }

  /**
   * A learner that has seen nothing. Unless the model is gaussian, what its penalty leaves out
   * starts with a ridge as strong as one row, because a few rows may have no optimum.
   *
   * @param classes a classifier's labels. A model of two classes has 0 and 1 if none are given.
   * @throws InvalidInputException if the model cannot learn online, or the classes do not suit its
   *     family
   */
  public static OnlineGlm of(Glm glm, double... classes) {
    GlmSpec spec = glm.spec();
    boolean two = glm.family().classifies() && !spec.hasManyClasses();
    double[] sorted =
        Arrays.stream(two && classes.length == 0 ? new double[] {0, 1} : classes)
            .map(label -> label + 0.0)
            .distinct()
            .sorted()
            .toArray();
    if (spec.hasManyClasses()) {
      Checks.atLeast("the number of classes that a multinomial learner is given", sorted.length, 2);
    } else {
      Checks.sameCount("classes", sorted.length, "in a " + glm.family() + " model", two ? 2 : 0);
    }
    return new OnlineGlm(glm, Checks.finite("class", sorted));
  }

  /**
   * A learner that goes on from a fit, given the rows that were fitted. It reads them again.
   *
   * @throws InvalidInputException if the model cannot learn online, or the rows do not suit it
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public static OnlineGlm after(GlmFit fit, Dataset data) {
    return after(fit, DataBlocks.of(List.of(data)));
  }

  /**
   * The same for a fit over blocks.
   *
   * @throws InvalidInputException if the model cannot learn online, or the rows do not suit it
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public static OnlineGlm after(GlmFit fit, DataBlocks data) {
    Glm glm = fit.glm();
    OnlineGlm learner = new OnlineGlm(glm, fit.model().classes());
    learner.state =
        glm.solverSettings()
            .run(
                () ->
                    OnlineStart.after(
                        RowSource.of(data),
                        glm.spec(),
                        learner.classes,
                        fit.model().point(),
                        glm.solverSettings()));
    learner.drift = OnlineDrift.from(learner.state);
    return learner;
  }

  /**
   * The learner that gave this {@link #model} and {@link #memory}.
   *
   * @param solver chooses the back end and the threads
   * @throws InvalidInputException if the memory is damaged, or is not of this model's size
   */
  public static OnlineGlm restore(GlmModel model, Map<String, ?> memory, IncrementalNewton solver) {
    OnlineState state =
        OnlineFields.read(
            memory, model.family().loss(), model.classes(), model.point(), model.columns());
    Glm glm = Glm.of(model.family()).withL2(state.spec().l2());
    OnlineGlm learner =
        new OnlineGlm(
            glm.withIntercept(state.spec().intercept()).withSolver(solver), model.classes());
    learner.state = state;
    learner.drift = OnlineDrift.from(state);
    return learner;
  }

  /**
   * From now on each row multiplies the weight of all earlier ones by a factor, so the learner
   * remembers about 1 / (1 − factor) rows. The penalty keeps its strength, at O(n³) a block.
   *
   * @param factor above 0, and at most 1, which forgets nothing
   * @throws InvalidInputException if the factor is out of that range
   */
  public synchronized OnlineGlm setForgetting(double factor) {
    if (!(factor > 0 && factor <= 1)) {
      throw new InvalidInputException(
          "the forgetting factor must be above 0 and at most 1, but is " + factor);
    }
    forgetting = factor;
    return this;
  }

  /**
   * Learns some rows.
   *
   * @throws InvalidInputException if they do not suit the model, which then stays as it was
   */
  public synchronized OnlineGlm add(Dataset block) {
    LabelledRows rows = OnlineUpdate.checked(LabelledRows.of(block), glm.spec(), classes);
    if (rows.rows() > 0) {
      OnlineState past = state == null ? OnlineStart.before(rows, glm.spec(), classes) : state;
      Checks.sameCount("columns in the block", rows.columns(), "before", past.centers().length);
      OnlineState next =
          glm.solverSettings()
              .run(() -> OnlineUpdate.fold(past, rows, forgetting, glm.solverSettings()));
      OnlineDrift before = drift;
      drift = before == null || forgetting < 1 ? null : before.after(rows, next);
      state = next;
    }
    return this;
  }

  /**
   * The estimate now. A column that the rows so far cannot tell from earlier ones has 0.
   *
   * @throws IllegalStateException if the learner has had no rows
   */
  public GlmModel model() {
    return GlmModel.at(glm.family(), classes, learned().point().clone(), List.of());
  }

  /**
   * The estimate's covariance, in O(n³): for each output, the intercept and then the columns. It is
   * the inverse Hessian, penalty included, times Pearson's estimate of the dispersion where the
   * family has one. It is NaN for a column that is not yet told apart. A gamma or tweedie memory
   * that holds no such estimate gives NaN until it has learned more rows.
   *
   * @throws IllegalStateException if the learner has had no rows
   */
  public double[][] covariance() {
    return OnlineFactor.covariance(learned());
  }

  /**
   * Says so if the rows added since {@link #after} or {@link #restore} have moved the estimate so
   * far that it may be over a standard error from one fit of all rows. A learner that forgets has
   * none.
   */
  public List<String> warnings() {
    OnlineDrift now = drift;
    return now == null ? List.of() : now.warning().stream().toList();
  }

  /** The rows learned, each counted by what forgetting has left of it. */
  public double rows() {
    OnlineState now = state;
    return now == null ? 0 : now.rows();
  }

  /**
   * All that {@link #restore} needs beside the model, fit to be a section of a model file.
   *
   * @throws IllegalStateException if the learner has had no rows
   */
  public Map<String, Object> memory() {
    return OnlineFields.write(learned());
  }

  private OnlineState learned() {
    OnlineState now = state;
    if (now == null) {
      throw new IllegalStateException("the learner has had no rows yet");
    }
    return now;
  }
}
