package org.incnewton;

import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.spi.StandardLoss.Kind;

/**
 * A fitted generalised linear model. It is immutable.
 *
 * <p>A multinomial model has one output, an intercept and a coefficient vector, for each class.
 * Every other has a single output. The methods that take a {@link Dataset} use its offsets and
 * ignore its labels and weights.
 */
public final class GlmModel {
  private final Family family;
  private final double[] classes;
  private final double[] intercepts;
  private final double[][] coefficients;

  private GlmModel(Family family, double[] classes, double[] intercepts, double[][] coefficients) {
    this.family = family;
    this.classes = classes.clone();
    this.intercepts = intercepts.clone();
    this.coefficients = Arrays.stream(coefficients).map(double[]::clone).toArray(double[][]::new);
  }

  /**
   * A model from its parts.
   *
   * @param classes a classifier's labels in rising order; otherwise empty
   * @param intercepts one for each output
   * @param coefficients by output and column
   */
  public static GlmModel of(
      Family family, double[] classes, double[] intercepts, double[][] coefficients) {
    Kind kind = family.kind();
    int outputs = 1;
    if (kind == Kind.MULTINOMIAL) {
      outputs = Checks.atLeast("the number of classes", classes.length, 2);
    } else {
      int needed = kind == Kind.BINOMIAL || kind == Kind.SQUARED_HINGE ? 2 : 0;
      Checks.sameCount("classes", classes.length, "in a " + family.name() + " model", needed);
    }
    Checks.sameCount("intercepts", intercepts.length, "outputs", outputs);
    Checks.sameCount("coefficient vectors", coefficients.length, "outputs", outputs);
    Checks.commonLength(outputs, output -> coefficients[output].length);
    return new GlmModel(family, classes, intercepts, coefficients);
  }

  /** The model at a solver's point: for each output, the intercept and then the coefficients. */
  static GlmModel at(Family family, double[] classes, double[] point) {
    double[] intercepts = new double[family.equals(Family.multinomial()) ? classes.length : 1];
    double[][] coefficients = new double[intercepts.length][];
    int width = point.length / intercepts.length;
    for (int k = 0; k < intercepts.length; k++) {
      intercepts[k] = point[k * width];
      coefficients[k] = Arrays.copyOfRange(point, k * width + 1, (k + 1) * width);
    }
    return of(family, classes, intercepts, coefficients);
  }

  /** Undoes {@link #at}. */
  double[] point() {
    int width = columns() + 1;
    double[] point = new double[outputs() * width];
    for (int k = 0; k < outputs(); k++) {
      point[k * width] = intercepts[k];
      System.arraycopy(coefficients[k], 0, point, k * width + 1, columns());
    }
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
    return coefficients[0].length;
  }

  /** A multinomial model's number of classes; otherwise 1. */
  public int outputs() {
    return intercepts.length;
  }

  /** The intercept of a model with one output. */
  public double intercept() {
    return intercept(onlyOutput());
  }

  /** The intercept of an output, counted from 0 in the order of {@link #classes}. */
  public double intercept(int output) {
    return intercepts[output];
  }

  /** The coefficients of a model with one output, by column. */
  public double[] coefficients() {
    return coefficients(onlyOutput());
  }

  /** The coefficients of an output, by column. */
  public double[] coefficients(int output) {
    return coefficients[output].clone();
  }

  /**
   * The mean of the label. For a binomial model that is the probability of the second class. A
   * multinomial or squared-hinge model has no mean, and gives what {@link #classify} does. A custom
   * family gives η.
   */
  public double predict(double[] row) {
    return mean(margins(row));
  }

  /** {@link #predict(double[])} for each row. */
  public double[] predict(Dataset data) {
    return each(data, this::mean);
  }

  /** A classifier's most likely label. */
  public double classify(double[] row) {
    return label(margins(row));
  }

  /** {@link #classify(double[])} for each row. */
  public double[] classify(Dataset data) {
    return each(data, this::label);
  }

  /** A binomial or multinomial model's probabilities, in the order of {@link #classes}. */
  public double[] probabilities(double[] row) {
    return softmax(margins(row));
  }

  /** {@link #probabilities(double[])} for each row. */
  public double[][] probabilities(Dataset data) {
    return Arrays.stream(margins(data)).map(this::softmax).toArray(double[][]::new);
  }

  /** The linear predictor η of each output. */
  public double[] margins(double[] row) {
    return margins(Dataset.dense(new double[][] {row}, new double[1]))[0];
  }

  /** {@link #margins(double[])} for each row. */
  public double[][] margins(Dataset data) {
    LabelledRows rows = LabelledRows.of(data);
    Design design = rows.design();
    if (design.rows() > 0) {
      Checks.sameCount("columns in the data", design.columns(), "in the model", columns());
    }
    int[] indices = new int[design.longestRow()];
    double[] values = new double[design.longestRow()];
    double[][] margins = new double[design.rows()][outputs()];
    for (int row = 0; row < design.rows(); row++) {
      int count = design.readRow(row, indices, values);
      for (int output = 0; output < outputs(); output++) {
        double sum = 0;
        for (int k = 0; k < count; k++) {
          sum += values[k] * coefficients[output][indices[k]];
        }
        if (!Double.isFinite(sum)) {
          rows.checkCells();
          throw InvalidInputException.inRow(row, "the linear predictor overflows");
        }
        margins[row][output] = sum + intercepts[output] + rows.offset(row);
      }
    }
    return margins;
  }

  private double[] each(Dataset data, ToDoubleFunction<double[]> fromMargins) {
    return Arrays.stream(margins(data)).mapToDouble(fromMargins).toArray();
  }

  private double mean(double[] margins) {
    Kind kind = family.kind();
    if (kind == null) {
      return margins[0];
    }
    return switch (kind) {
      case GAUSSIAN, HUBER -> margins[0];
      case BINOMIAL -> softmax(margins)[1];
      case POISSON, GAMMA, TWEEDIE, NEGATIVE_BINOMIAL -> Math.exp(margins[0]);
      case MULTINOMIAL, SQUARED_HINGE -> label(margins);
    };
  }

  private double label(double[] margins) {
    if (classes.length == 0) {
      throw new IllegalStateException("a " + family.name() + " model has no classes");
    }
    return classes[indexOfLargest(classScores(margins))];
  }

  private double[] softmax(double[] margins) {
    if (classes.length == 0 || family.kind() == Kind.SQUARED_HINGE) {
      throw new IllegalStateException("a " + family.name() + " model gives no probabilities");
    }
    double[] scores = classScores(margins);
    double largest = scores[indexOfLargest(scores)];
    double[] odds = new double[scores.length];
    double total = 0;
    for (int k = 0; k < odds.length; k++) {
      odds[k] = Math.exp(scores[k] - largest);
      total += odds[k];
    }
    for (int k = 0; k < odds.length; k++) {
      odds[k] /= total;
    }
    return odds;
  }

  private static double[] classScores(double[] margins) {
    return margins.length == 1 ? new double[] {0, margins[0]} : margins;
  }

  private static int indexOfLargest(double[] values) {
    int best = 0;
    for (int k = 1; k < values.length; k++) {
      best = values[k] > values[best] ? k : best;
    }
    return best;
  }

  private int onlyOutput() {
    if (outputs() > 1) {
      throw new IllegalStateException("a multinomial model has an output for each class: name one");
    }
    return 0;
  }
}
