package org.incnewton.internal.targets;

import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.IntStream;
import org.incnewton.InvalidInputException;
import org.incnewton.Targets;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.family.LabelKind;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.glm.Response;

/**
 * The labels of many targets, checked against a family, for the rows of positive weight.
 *
 * @param response the classes, which all targets share
 * @param constants for each target its one coded label, or NaN if it has several
 */
public record TargetLabels(Targets targets, Response response, double[] constants) {
  /** The least and the greatest of a target's labels, and whether any lies between them. */
  private record Range(double least, double most, boolean between) {
    static Range of(double[] labels) {
      double least = Double.POSITIVE_INFINITY;
      double most = Double.NEGATIVE_INFINITY;
      for (double label : labels) {
        if (!(label >= least && label <= most)) {
          least = Math.min(least, label + 0.0);
          most = Math.max(most, label + 0.0);
        }
      }
      for (double label : labels) {
        if (label != least && label != most) {
          return new Range(least, most, true);
        }
      }
      return new Range(least, most, false);
    }
  }

  /** Reads every label once. Only the weights of the rows are used. */
  public static TargetLabels of(LabelledRows data, Targets all, GlmSpec spec, int threads) {
    Targets targets = ofPositiveRows(data, all);
    Range[] ranges = new Range[all.count()];
    double[][] scratch = new double[threads][targets.rows()];
    try (Workers workers = new Workers(threads)) {
      workers.run(
          ranges.length,
          (target, worker) -> ranges[target] = Range.of(targets.labels(target, scratch[worker])));
    }
    LabelKind kind = spec.loss().labels();
    for (int target = 0; target < ranges.length; target++) {
      Range range = ranges[target];
      if (!Double.isFinite(range.least)
          || !Double.isFinite(range.most)
          || (kind.areAmounts() && range.least < 0)
          || (kind == LabelKind.ABOVE_ZERO && range.least == 0)) {
        checkRows(data, all, target, spec);
      }
    }
    Response response = kind.areClasses() ? classesOf(ranges, all.names(), kind) : Response.NUMBERS;
    double[] constants =
        Arrays.stream(ranges)
            .mapToDouble(range -> range.least == range.most ? range.least : Double.NaN)
            .toArray();
    return new TargetLabels(targets, response, coded(constants, response));
  }

  private static Targets ofPositiveRows(LabelledRows data, Targets all) {
    Checks.sameCount("rows of labels", all.rows(), "rows of data", data.rows());
    return all.select(
        IntStream.range(0, data.rows()).filter(row -> data.weight(row) > 0).toArray());
  }

  /** Throws for the first row that is at fault. */
  private static void checkRows(LabelledRows data, Targets all, int target, GlmSpec spec) {
    double[] labels = all.labels(target);
    Arrays.setAll(labels, row -> data.weight(row) > 0 ? labels[row] : 0);
    try {
      Response.checkRows(data.withLabels(Checks.finite("label", labels)), spec);
    } catch (InvalidInputException fault) {
      throw InvalidInputException.inRow(
          fault.row().orElseThrow(),
          "for the target " + Checks.quoted(all.names().get(target)) + " " + fault.reason());
    }
  }

  private static Response classesOf(Range[] ranges, List<String> names, LabelKind kind) {
    double least = Arrays.stream(ranges).mapToDouble(Range::least).min().orElseThrow();
    double most = Arrays.stream(ranges).mapToDouble(Range::most).max().orElseThrow();
    boolean shares = kind == LabelKind.TWO_CLASSES_OR_SHARES;
    if (shares && least >= 0 && most <= 1) {
      boolean proportions =
          Arrays.stream(ranges)
              .anyMatch(range -> range.between || range.least % 1 > 0 || range.most % 1 > 0);
      return new Response(new double[] {0, 1}, 1, proportions);
    } else if (least == most) {
      throw new InvalidInputException(
          "there is one class only (" + Checks.plain(least) + "); a classifier needs two");
    }
    DoublePredicate stray = label -> label != least && label != most;
    for (int target = 0; target < ranges.length; target++) {
      if (ranges[target].between
          || stray.test(ranges[target].least)
          || stray.test(ranges[target].most)) {
        throw new InvalidInputException(
            "the targets' labels run from "
                + Checks.plain(least)
                + " to "
                + Checks.plain(most)
                + ", and "
                + Checks.quoted(names.get(target))
                + " has one in between; they must all be of the same two classes"
                + (shares ? ", or proportions" : ""));
      }
    }
    return new Response(new double[] {least, most}, 1, false);
  }

  private static double[] coded(double[] labels, Response response) {
    double[] classes = response.codedClasses();
    if (classes.length > 0 && (classes[0] != 0 || classes[1] != 1)) {
      for (int i = 0; i < labels.length; i++) {
        labels[i] = labels[i] == classes[0] ? 0 : labels[i] == classes[1] ? 1 : Double.NaN;
      }
    }
    return labels;
  }

  /** The labels of other rows, such as those for validation, which must have the same classes. */
  public TargetLabels ofOthers(LabelledRows data, Targets others, GlmSpec spec, int threads) {
    Checks.sameCount("targets", others.count(), "in the fit", count());
    TargetLabels own = of(data, others.withNames(targets.names()), spec, threads);
    if (!Arrays.equals(own.response.classes(), response.classes())) {
      throw new InvalidInputException("the classes are not those of the fit");
    }
    return own;
  }

  /** Those of some of the rows. */
  TargetLabels select(int[] rows) {
    Targets some = targets.select(rows);
    double[] scratch = new double[rows.length];
    double[] found = new double[count()];
    Arrays.setAll(
        found,
        target -> {
          Range range = Range.of(some.labels(target, scratch));
          return range.least == range.most ? range.least : Double.NaN;
        });
    return new TargetLabels(some, response, coded(found, response));
  }

  public int count() {
    return targets.count();
  }

  /** Overwrites an array with one target's labels as the loss reads them, and returns it. */
  public double[] read(int target, double[] into) {
    return coded(targets.labels(target, into), response);
  }
}
