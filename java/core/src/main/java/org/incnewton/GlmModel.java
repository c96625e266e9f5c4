package org.incnewton;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.FollowUp;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.NumberedNames;
import org.incnewton.internal.family.LabelKind;
import org.incnewton.internal.glm.LinearPredictor;

/**
 * A fitted generalised linear model. It is immutable.
 *
 * <p>A multinomial model has one output, an intercept and a coefficient vector, for each class. A
 * model of many {@link #targets} has one for each of those. Every other has a single output. The
 * methods that take a {@link Dataset} use its offsets and ignore its labels and weights.
 */
public final class GlmModel implements Serializable {
  private static final long serialVersionUID = 1;

  private final Family family;
  private final double[] classes;

  /** For each output, the intercept and then the coefficients. */
  private final double[] point;

  private final List<String> columnNames;

  private final @Nullable BaselineHazard baseline;

  /** Null for a model of one target. */
  private final @Nullable List<String> targets;

  /** Shares the arrays. */
  private GlmModel(
      Family family,
      double[] classes,
      double[] point,
      List<String> columnNames,
      @Nullable BaselineHazard baseline,
      @Nullable List<String> targets) {
    this.targets = targets;
    this.baseline = baseline;
    this.family = family;
    this.classes = classes;
    this.point = point;
    this.columnNames = columnNames;
  }

  /**
   * A model from its parts.
   *
   * @param classes a classifier's labels in rising order; otherwise empty
   * @param intercepts one for each output
   * @param coefficients by output and column
   * @throws InvalidInputException if the parts do not agree with each other or with the family
   */
  public static GlmModel of(
      Family family, double[] classes, double[] intercepts, double[][] coefficients) {
    int outputs = 1;
    if (hasManyClasses(family)) {
      outputs = Checks.atLeast("the number of classes", classes.length, 2);
    } else {
      int needed = family.classifies() ? 2 : 0;
      Checks.sameCount("classes", classes.length, "in a " + family.name() + " model", needed);
    }
    return at(family, classes, pointOf(outputs, intercepts, coefficients), List.of());
  }

  /**
   * A model of many targets from its parts.
   *
   * @param classes a classifier's two labels in rising order; otherwise empty
   * @param coefficients by target and column
   * @throws InvalidInputException if the parts do not agree with each other or with the family
   */
  public static GlmModel ofTargets(
      Family family,
      double[] classes,
      List<String> targets,
      double[] intercepts,
      double[][] coefficients) {
    if (hasManyClasses(family) || family.takesEvents()) {
      throw new InvalidInputException("a " + family.name() + " model has one target");
    }
    Checks.sameCount(
        "classes", classes.length, "in a " + family.name() + " model", family.classifies() ? 2 : 0);
    int count = Checks.atLeast("the number of targets", targets.size(), 1);
    return at(family, classes, pointOf(count, intercepts, coefficients), List.of())
        .withTargets(targets);
  }

  GlmModel withTargets(List<String> names) {
    return new GlmModel(family, classes, point, columnNames, null, NumberedNames.frozen(names));
  }

  private static double[] pointOf(int outputs, double[] intercepts, double[][] coefficients) {
    Checks.sameCount("intercepts", intercepts.length, "outputs", outputs);
    Checks.sameCount("coefficient vectors", coefficients.length, "outputs", outputs);
    int width = 1 + Checks.commonLength(outputs, output -> coefficients[output].length);
    double[] point = new double[Math.multiplyExact(outputs, width)];
    for (int k = 0; k < outputs; k++) {
      point[k * width] = intercepts[k];
      System.arraycopy(coefficients[k], 0, point, k * width + 1, width - 1);
    }
    return point;
  }

  private static boolean hasManyClasses(Family family) {
    return family.loss().labels() == LabelKind.MANY_CLASSES;
  }

  /** The model at a solver's point, which it keeps. */
  static GlmModel at(Family family, double[] classes, double[] point, List<String> columnNames) {
    return new GlmModel(family, classes.clone(), point, columnNames, null, null);
  }

  /** A copy of that point. */
  double[] point() {
    return point.clone();
  }

  /** The point itself, to be read only. */
  double[] sharedPoint() {
    return point;
  }

  public Family family() {
    return family;
  }

  /** A classifier's labels in rising order, 0 and 1 for proportions; otherwise empty. */
  public double[] classes() {
    return classes.clone();
  }

  /** The length of a row. */
  public int columns() {
    return point.length / outputs() - 1;
  }

  /** The columns' names, from {@link Dataset#withColumnNames}; empty if they had none. */
  public List<String> columnNames() {
    return columnNames;
  }

  /**
   * The same model with a name for each column.
   *
   * @throws InvalidInputException unless there is a name for each column
   */
  public GlmModel withColumnNames(List<String> names) {
    Checks.sameCount("names", names.size(), "columns", columns());
    return new GlmModel(family, classes, point, NumberedNames.frozen(names), baseline, targets);
  }

  /** A fitted {@link Family#cox} model's; otherwise empty. */
  public Optional<BaselineHazard> baselineHazard() {
    return Optional.ofNullable(baseline);
  }

  /**
   * The same model with this baseline.
   *
   * @throws InvalidInputException if it is not a cox model
   */
  public GlmModel withBaselineHazard(BaselineHazard hazard) {
    if (!family.takesEvents()) {
      throw new InvalidInputException("a " + family.name() + " model has no baseline hazard");
    }
    return new GlmModel(family, classes, point, columnNames, Objects.requireNonNull(hazard), null);
  }

  /**
   * By row and time, {@link BaselineHazard#survival} in the row's stratum. The rows need no events.
   *
   * @throws IllegalStateException if the model has no {@link #baselineHazard}
   */
  public double[][] survival(Dataset data, double... times) {
    BaselineHazard hazard =
        baselineHazard()
            .orElseThrow(
                () ->
                    new IllegalStateException(
                        "this " + family.name() + " model has no baseline hazard"));
    FollowUp followUp = LabelledRows.of(data).followUp();
    double[][] margins = margins(data);
    double[][] chances = new double[margins.length][times.length];
    for (int row = 0; row < chances.length; row++) {
      for (int k = 0; k < times.length; k++) {
        chances[row][k] = hazard.survival(followUp.stratum(row), margins[row][0], times[k]);
      }
    }
    return chances;
  }

  /** The number of a multinomial model's classes, or of the {@link #targets}; otherwise 1. */
  public int outputs() {
    return targets != null ? targets.size() : hasManyClasses(family) ? classes.length : 1;
  }

  /**
   * The names of the targets of a model from {@link Glm#fit(Dataset, Targets)}; otherwise empty.
   * Such a model predicts by {@link #predictTargets}, and its other ways to predict throw an {@link
   * IllegalStateException}.
   */
  public List<String> targets() {
    return targets == null ? List.of() : targets;
  }

  /**
   * One of the {@link #targets} as a model of its own.
   *
   * @throws IndexOutOfBoundsException if there is no such target
   */
  public GlmModel target(int target) {
    int first = Objects.checkIndex(target, targets().size()) * (columns() + 1);
    return at(
        family, classes, Arrays.copyOfRange(point, first, first + columns() + 1), columnNames);
  }

  /**
   * By row and target, what {@link #predict(double[])} gives for that {@link #target}.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   */
  public double[][] predictTargets(Dataset data) {
    return Arrays.stream(margins(data)).map(this::predictTargetsAt).toArray(double[][]::new);
  }

  /**
   * {@link #predictTargets} for a row whose {@link #margins} are known.
   *
   * @throws InvalidInputException unless there is one for each output
   */
  public double[] predictTargetsAt(double[] margins) {
    if (targets == null) {
      return new double[] {predictAt(margins)};
    }
    Checks.sameCount("margins", margins.length, "targets", targets.size());
    Predictions each = new Predictions(family, classes);
    return Arrays.stream(margins).map(margin -> each.predict(new double[] {margin})).toArray();
  }

  /**
   * The intercept of a model with one output.
   *
   * @throws IllegalStateException if the model has several outputs
   */
  public double intercept() {
    return intercept(onlyOutput());
  }

  /**
   * The intercept of an output, counted from 0 in the order of {@link #classes}.
   *
   * @throws IndexOutOfBoundsException if there is no such output
   */
  public double intercept(int output) {
    return point[output * (columns() + 1)];
  }

  /**
   * The coefficients of a model with one output, by column.
   *
   * @throws IllegalStateException if the model has several outputs
   */
  public double[] coefficients() {
    return coefficients(onlyOutput());
  }

  /**
   * The coefficients of an output, by column.
   *
   * @throws IndexOutOfBoundsException if there is no such output
   */
  public double[] coefficients(int output) {
    int first = Objects.checkIndex(output, outputs()) * (columns() + 1) + 1;
    return Arrays.copyOfRange(point, first, first + columns());
  }

  /**
   * The mean of the label. For a binomial model that is the probability of the second class. A
   * multinomial or squared-hinge model has no mean, and gives what {@link #classify} does. A cox
   * model gives the relative risk e^η, and a custom family gives η.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   */
  public double predict(double[] row) {
    return predictAt(margins(row));
  }

  /**
   * {@link #predict(double[])} for each row.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   */
  public double[] predict(Dataset data) {
    return each(data, this::predictAt);
  }

  /**
   * {@link #predict(double[])} for each row.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   */
  public double[] predict(double[][] rows) {
    return predict(unlabelled(rows));
  }

  /**
   * A classifier's most likely label.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   * @throws IllegalStateException if the model has no classes
   */
  public double classify(double[] row) {
    return classifyAt(margins(row));
  }

  /**
   * {@link #classify(double[])} for each row.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   * @throws IllegalStateException if the model has no classes
   */
  public double[] classify(Dataset data) {
    return each(data, this::classifyAt);
  }

  /**
   * {@link #classify(double[])} for each row.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   * @throws IllegalStateException if the model has no classes
   */
  public double[] classify(double[][] rows) {
    return classify(unlabelled(rows));
  }

  /**
   * A binomial or multinomial model's probabilities, in the order of {@link #classes}.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   * @throws IllegalStateException if the family gives no probabilities
   */
  public double[] probabilities(double[] row) {
    return probabilitiesAt(margins(row));
  }

  /**
   * {@link #probabilities(double[])} for each row.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   * @throws IllegalStateException if the family gives no probabilities
   */
  public double[][] probabilities(Dataset data) {
    return Arrays.stream(margins(data)).map(this::probabilitiesAt).toArray(double[][]::new);
  }

  /**
   * {@link #probabilities(double[])} for each row.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   * @throws IllegalStateException if the family gives no probabilities
   */
  public double[][] probabilities(double[][] rows) {
    return probabilities(unlabelled(rows));
  }

  /**
   * The linear predictor η of each output.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   */
  public double[] margins(double[] row) {
    return margins(unlabelled(new double[][] {row}))[0];
  }

  /**
   * {@link #margins(double[])} for each row.
   *
   * @throws InvalidInputException if a row has another length than the model, or a value that is
   *     not finite
   */
  public double[][] margins(Dataset data) {
    LabelledRows rows = LabelledRows.of(data);
    Design design = rows.design();
    if (design.rows() > 0) {
      Checks.sameCount("columns in the data", design.columns(), "in the model", columns());
    }
    return LinearPredictor.margins(rows, point, outputs());
  }

  private double[] each(Dataset data, ToDoubleFunction<double[]> fromMargins) {
    return Arrays.stream(margins(data)).mapToDouble(fromMargins).toArray();
  }

  private static Dataset unlabelled(double[][] rows) {
    return Dataset.dense(rows, new double[rows.length]);
  }

  /**
   * {@link #predict(double[])} for a row whose {@link #margins} are known.
   *
   * @throws InvalidInputException unless there is one for each output
   */
  public double predictAt(double[] margins) {
    checkOutputs(margins);
    return new Predictions(family, classes).predict(margins);
  }

  /**
   * {@link #classify(double[])} for a row whose {@link #margins} are known.
   *
   * @throws InvalidInputException unless there is one for each output
   * @throws IllegalStateException if the model has no classes
   */
  public double classifyAt(double[] margins) {
    checkOutputs(margins);
    return new Predictions(family, classes).classify(margins);
  }

  /**
   * {@link #probabilities(double[])} for a row whose {@link #margins} are known.
   *
   * @throws InvalidInputException unless there is one for each output
   * @throws IllegalStateException if the family gives no probabilities
   */
  public double[] probabilitiesAt(double[] scores) {
    checkOutputs(scores);
    return new Predictions(family, classes).probabilities(scores);
  }

  private void checkOutputs(double[] margins) {
    if (targets != null) {
      throw new IllegalStateException(
          "this model has many targets: use predictTargets, or name a target");
    }
    Checks.sameCount("margins", margins.length, "outputs", outputs());
  }

  /** The family, and then a line for the intercept and for each of the first columns. */
  @Override
  public String toString() {
    return ModelText.of(this, point);
  }

  String columnName(int column) {
    return columnNames.isEmpty() ? Integer.toString(column) : columnNames.get(column);
  }

  private int onlyOutput() {
    if (outputs() > 1) {
      throw new IllegalStateException(
          (targets == null
                  ? "a multinomial model has an output for each class"
                  : "this model has an output for each target")
              + ": name one");
    }
    return 0;
  }
}
