package org.incnewton;

import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.GlmTask;
import org.incnewton.internal.glm.LinearPredictor;
import org.incnewton.internal.leverage.LeftOutRows;
import org.incnewton.internal.leverage.LeverageRules;
import org.incnewton.internal.leverage.Leverages;
import org.incnewton.internal.stats.Analysis;

/**
 * How far each row moves a fit: its leverage, its prediction by a fit without it, and its Cook's
 * distance. Nothing is fitted again. A row is left out with all its weight, and one of weight 0 has
 * no influence. It is immutable.
 */
public final class Influence {
  private static final String NAME = "a table of influence";

  private final double[] leverages;
  private final double[] predictions;
  private final double[] distances;
  private final boolean exact;
  private final List<String> warnings;

  private Influence(GlmFit fit, LabelledRows data, LeftOutRows found) {
    leverages = new double[data.rows()];
    predictions = new double[data.rows()];
    distances = new double[data.rows()];
    double parameters = found.parameters();
    double dispersion =
        fit.glm().spec().loss().family().hasDispersion()
            ? found.pearson() / (found.margins().length - parameters)
            : 1;
    LinearPredictor unweighted = new LinearPredictor(data, fit.model().point());
    double[][] margin = new double[1][1];
    for (int row = 0, kept = 0; row < data.rows(); row++) {
      if (data.weight(row) > 0) {
        leverages[row] = found.leverages()[kept];
        distances[row] = found.movements()[kept] / (parameters * dispersion);
        margin[0][0] = found.margins()[kept++];
      } else {
        unweighted.fill(row, 1, margin);
      }
      predictions[row] = predictionAt(margin[0], fit.model());
    }
    exact = LeverageRules.isExact(fit.glm().spec());
    warnings = warningsOf(leverages, fit.glm().spec());
  }

  private static List<String> warningsOf(double[] leverages, GlmSpec spec) {
    long unsafe = Arrays.stream(leverages).filter(LeverageRules.unsafe(spec)).count();
    String fate =
        LeverageRules.isExact(spec)
            ? ", where the other rows give no prediction"
            : ", where one Newton step can be far from a fit without the row";
    return unsafe == 0 ? List.of() : List.of(LeverageRules.describe(spec, unsafe) + fate);
  }

  private static double predictionAt(double[] margin, GlmModel model) {
    boolean hasMean = !model.family().classifies() || model.family().givesProbabilities();
    return hasMean && !Double.isNaN(margin[0]) ? model.predictAt(margin) : margin[0];
  }

  /**
   * For a fit and the data that it was fitted to, on the fit's back end.
   *
   * @throws InvalidInputException if {@link #check} refuses the model, the fit did not converge,
   *     these are not its rows, a category is absorbed, or the Hessian's factor does not fit in
   *     memory
   * @throws DeviceException if the solver demands a GPU, and it is missing or fails
   */
  public static Influence of(GlmFit fit, Dataset data) {
    LabelledRows rows = LabelledRows.of(data);
    check(fit.glm());
    LeverageRules.check(rows, NAME);
    if (fit.status() != Status.CONVERGED) {
      throw new InvalidInputException(
          NAME + " needs an optimum, and the fit ended " + fit.status());
    }
    return fit.glm().solverSettings().run(() -> new Influence(fit, rows, leaveOut(fit, data)));
  }

  /**
   * Refuses a model that has no leverages. It lets a caller do so before any fit.
   *
   * @throws InvalidInputException for the multinomial and cox families, and for a group lasso
   */
  public static void check(Glm glm) {
    LeverageRules.check(glm.spec(), NAME);
  }

  private static LeftOutRows leaveOut(GlmFit fit, Dataset data) {
    SolverSettings settings = fit.glm().solverSettings();
    Analysis.Fit facts = fit.facts();
    GlmTask task = taskOf(fit, GlmInput.of(data));
    return Backends.run(
        settings,
        task.workload(),
        choice -> {
          try (Leverages all = new Leverages(task, choice.backend(), settings.threads(), NAME)) {
            return all.at(facts.point(), 1, facts.dependentColumns());
          }
        });
  }

  private static GlmTask taskOf(GlmFit fit, GlmInput input) {
    FittedRows known = fit.fittedRows();
    if (known != null && known.areOf(input.resident())) {
      return known.task();
    }
    GlmTask task = Inference.prepare(fit, input).task();
    Analysis.checkSameRows(task, fit.facts(), fit.glm().solverSettings());
    return task;
  }

  /**
   * The diagonal of the hat matrix, as R's {@code hatvalues} gives it: how far a row's fitted value
   * follows its own label. Their sum is the effective number of parameters. A ridge lowers them,
   * and a coefficient on a bound, or at 0 under an L1 penalty, counts as fixed.
   */
  public double[] leverages() {
    return leverages.clone();
  }

  /**
   * The mean of each row's label under a fit without that row: for two classes the probability of
   * the second, and for a squared hinge the linear predictor. It is NaN where the leverage is 1.
   */
  public double[] leftOutPredictions() {
    return predictions.clone();
  }

  /**
   * As R's {@code cooks.distance} gives them, with the effective number of parameters under a
   * penalty. It is NaN where the leverage is 1.
   */
  public double[] cooksDistances() {
    return distances.clone();
  }

  /**
   * Whether the left-out predictions are those of refitting, as they are for least squares under a
   * ridge that is not standardised, or none. Otherwise each is one Newton step from the fit.
   */
  public boolean isExact() {
    return exact;
  }

  /** Of leverages at 1, or so near it that one step is not to be trusted. */
  public List<String> warnings() {
    return warnings;
  }
}
