package org.incnewton.internal.glm;

import java.util.Arrays;
import java.util.TreeSet;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.family.LabelKind;
import org.incnewton.internal.rows.RowSource;

/**
 * What a data set's labels are, once they have been checked against a family.
 *
 * @param classes a classifier's labels in rising order; otherwise empty
 * @param proportions whether some binomial label lies strictly between 0 and 1
 */
public record Response(double[] classes, int outputs, boolean proportions) {
  /** Labels that are no classes. */
  public static final Response NUMBERS = new Response(new double[0], 1, false);

  /** More distinct labels than this are measurements, not classes. */
  static final int MOST_CLASSES = 100_000;

  private static final int SMALL_COUNTS = 256;

  public static Response of(LabelledRows data, GlmSpec spec) {
    if (data.rows() == 0) {
      throw new InvalidInputException("there are no rows to fit");
    }
    if (spec.loss().labels() == LabelKind.TIMES) {
      data.followUp().check(data);
    } else if (!data.followUp().isEmpty()) {
      throw new InvalidInputException(
          "events, start times and strata are for the cox family, and this is "
              + spec.loss().family().name());
    } else if (spec.loss().labels().areAmounts()) {
      checkAmounts(data, spec);
    }
    if (spec.hasManyClasses() && data.offsets() != null) {
      throw new InvalidInputException(
          "a multinomial model takes no offset: one that all classes share changes nothing");
    }
    double[] labels =
        data.weights() == null
            ? data.labels()
            : Arrays.stream(positivePlaces(data)).mapToDouble(row -> data.labels()[row]).toArray();
    if (labels.length == 0) {
      throw new InvalidInputException("every row has weight 0, so there are no rows to fit");
    }
    return spec.loss().labels().areClasses() ? classifier(data, labels, spec) : NUMBERS;
  }

  /** Throws for a row's fault, but not for one that more rows may mend, such as a single class. */
  public static void checkRows(LabelledRows block, GlmSpec spec) {
    try {
      of(block, spec);
    } catch (InvalidInputException fault) {
      if (fault.row().isPresent()) {
        throw fault;
      }
    }
  }

  private static void checkAmounts(LabelledRows data, GlmSpec spec) {
    boolean zeroAllowed = spec.loss().labels() == LabelKind.AT_LEAST_ZERO;
    boolean somePositive = false;
    double[] labels = data.labels();
    for (int row = 0; row < labels.length; row++) {
      if (labels[row] < 0 || (labels[row] == 0 && !zeroAllowed)) {
        if (data.weight(row) > 0) {
          String range = zeroAllowed ? "of at least 0" : "above 0";
          throw InvalidInputException.inRow(
              row,
              "the label is "
                  + Checks.plain(labels[row])
                  + ", and this family needs labels "
                  + range);
        }
      }
      somePositive = somePositive || (labels[row] > 0 && data.weight(row) > 0);
    }
    if (!somePositive && spec.intercept()) {
      throw new InvalidInputException("every label is 0, so the intercept has no finite optimum");
    }
  }

  private static Response classifier(LabelledRows data, double[] labels, GlmSpec spec) {
    boolean multinomial = spec.hasManyClasses();
    double[] classes = distinct(labels, multinomial ? MOST_CLASSES : 2);
    if (spec.loss().labels() == LabelKind.TWO_CLASSES_OR_SHARES && areProportions(labels)) {
      return new Response(new double[] {0, 1}, 1, true);
    }
    if (classes.length == 1) {
      if (multinomial || spec.intercept() || Math.abs(classes[0]) != 1 && classes[0] != 0) {
        throw new InvalidInputException(
            "there is one class only (" + Checks.plain(classes[0]) + "); a classifier needs two");
      }
      classes = new double[] {Math.min(0, classes[0]), 1};
    } else if (multinomial && classes.length > MOST_CLASSES) {
      throw new InvalidInputException(
          "there are more than " + MOST_CLASSES + " distinct labels: too many for classes");
    } else if (!multinomial && classes.length > 2) {
      throw thirdLabel(data, spec);
    }
    return new Response(classes, multinomial ? classes.length : 1, false);
  }

  /** The classes by whose places the labels are coded; empty where they stay as they are. */
  public double[] codedClasses() {
    return proportions ? new double[0] : classes;
  }

  /** The rows that count, with their labels coded. */
  public static LabelledRows prepared(LabelledRows block, double[] codedClasses) {
    return coded(positiveRows(block), codedClasses);
  }

  /** The same for every block of a source. */
  public static RowSource prepared(RowSource source, double[] codedClasses) {
    return source.map(block -> prepared(block.rows(), codedClasses));
  }

  /** Undoes the coding of some rows' labels. */
  public LabelledRows decoded(LabelledRows rows) {
    return codedClasses().length == 0
        ? rows
        : rows.withLabels(Arrays.stream(rows.labels()).map(code -> classes[(int) code]).toArray());
  }

  /** Σ w ℓ of perfect predictions. Of a classifier's labels, only a proportion has any loss. */
  public static double leastLoss(LabelledRows rows, GlmLoss loss) {
    if (!loss.rowsAreIndependent()) {
      return loss.coupled(rows).leastLoss();
    }
    boolean classes = loss.labels().areClasses();
    // Counts repeat, and a logarithm for each would cost a good part of a pass.
    double[] weightOfCount = new double[SMALL_COUNTS];
    double sum = 0;
    for (int row = 0; row < rows.rows(); row++) {
      double label = rows.labels()[row];
      if (label >= 0 && label < SMALL_COUNTS && label == (int) label) {
        weightOfCount[(int) label] += rows.weight(row);
      } else if (!classes || (label > 0 && label < 1)) {
        sum += rows.weight(row) * loss.family().leastLoss(label);
      }
    }
    for (int count = 0; count < SMALL_COUNTS && !classes; count++) {
      sum += weightOfCount[count] > 0 ? weightOfCount[count] * loss.family().leastLoss(count) : 0;
    }
    return sum;
  }

  /** Replaces each label by its place among the classes, if there are any. */
  public static LabelledRows coded(LabelledRows rows, double[] classes) {
    if (classes.length == 0) {
      return rows;
    }
    double[] codes = new double[rows.rows()];
    for (int row = 0; row < codes.length; row++) {
      double label = rows.labels()[row] + 0.0;
      codes[row] =
          classes.length > 2 ? Arrays.binarySearch(classes, label) : label == classes[1] ? 1 : 0;
    }
    return rows.withLabels(codes);
  }

  /** The distinct labels in rising order, giving up at one more than {@code most}. */
  private static double[] distinct(double[] labels, int most) {
    TreeSet<Double> found = new TreeSet<>();
    double recent = Double.NaN;
    double older = Double.NaN;
    for (int row = 0; row < labels.length && found.size() <= most; row++) {
      if (labels[row] != recent && labels[row] != older) {
        older = recent;
        // Adding 0 makes −0 the same class as 0.
        recent = labels[row] + 0.0;
        found.add(recent);
      }
    }
    return found.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private static boolean areProportions(double[] labels) {
    boolean between = false;
    for (double label : labels) {
      if (label < 0 || label > 1) {
        return false;
      }
      between |= label > 0 & label < 1;
    }
    return between;
  }

  /** Names the first row that makes the labels neither two classes nor proportions. */
  private static InvalidInputException thirdLabel(LabelledRows data, GlmSpec spec) {
    TreeSet<Double> seen = new TreeSet<>();
    boolean binomial = spec.loss().labels() == LabelKind.TWO_CLASSES_OR_SHARES;
    int row = -1;
    while (seen.size() <= 2 || (binomial && seen.first() >= 0 && seen.last() <= 1)) {
      if (data.weight(++row) > 0) {
        seen.add(data.labels()[row] + 0.0);
      }
    }
    return InvalidInputException.inRow(
        row,
        "with the label "
            + Checks.plain(data.labels()[row])
            + " there are more than two classes"
            + (binomial ? ", and they are not proportions" : "")
            + "; the multinomial family takes any number");
  }

  private static int[] positivePlaces(LabelledRows data) {
    return IntStream.range(0, data.rows()).filter(row -> data.weight(row) > 0).toArray();
  }

  public static LabelledRows positiveRows(LabelledRows data) {
    if (data.weights() == null) {
      return data;
    }
    int[] kept = positivePlaces(data);
    return kept.length == data.rows() ? data : data.select(kept);
  }
}
