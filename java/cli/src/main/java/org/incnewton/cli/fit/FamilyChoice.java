package org.incnewton.cli.fit;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Words;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.DataFormat;
import org.incnewton.io.Encoding;
import org.incnewton.io.internal.model.Families;
import org.jspecify.annotations.Nullable;

/** Looks at the labels, all at once or a block at a time, and settles the family. */
final class FamilyChoice {
  /** Whole numbers with no more values than this could well be classes. */
  private static final int FEW_VALUES = 20;

  private final Set<Double> values = new HashSet<>();
  private long rows;
  private boolean whole = true;
  private boolean negative;

  /** Rows of weight 0 have no say. */
  FamilyChoice add(LabelledRows block) {
    double[] weights = block.weights();
    for (int row = 0; row < block.rows(); row++) {
      if (weights != null && weights[row] == 0) {
        continue;
      }
      double label = block.labels()[row];
      rows++;
      whole &= label == Math.rint(label);
      negative |= label < 0;
      if (values.size() <= FEW_VALUES) {
        values.add(label + 0.0);
      }
    }
    return this;
  }

  /**
   * The {@code named} family if it suits the target, or else the one that the labels make plain.
   */
  Family choose(
      @Nullable Family named,
      Encoding encoding,
      boolean hasExposure,
      String file,
      Terminal terminal) {
    String target =
        file + ": the target" + encoding.target().map(t -> " " + Words.quote(t)).orElse("");
    if (named != null) {
      refuseUnsuitableText(named, encoding.textLabels(), target);
      return named;
    }
    if (values.size() == 1) {
      String only = Words.quote(encoding.labelName(values.iterator().next()));
      throw new InvalidInputException(target + " has only one class or value, " + only);
    }
    Family family = infer(encoding, hasExposure, target);
    terminal.note("the target suggests --family " + family.name() + ", so that is used");
    return family;
  }

  private Family infer(Encoding encoding, boolean hasExposure, String target) {
    boolean text = !encoding.textLabels().isEmpty();
    if (hasExposure && !text) {
      if (whole && !negative) {
        return Family.poisson();
      }
      throw new InvalidInputException(
          target + " has an exposure but holds no counts; give --family tweedie, gamma or poisson");
    }
    if (values.size() == 2 && (whole || rows > 2)) {
      return Family.binomial();
    }
    if (text) {
      return Family.multinomial();
    }
    if (!whole || values.size() > FEW_VALUES || 2L * values.size() > rows) {
      return Family.gaussian();
    }
    if (encoding.format() == DataFormat.LIBSVM) {
      return Family.multinomial();
    }
    throw new InvalidInputException(
        target
            + " holds "
            + values.size()
            + " different whole numbers, which could be measurements, classes or counts;"
            + " give --family gaussian, --family multinomial or --family poisson");
  }

  private static void refuseUnsuitableText(Family family, List<String> labels, String target) {
    if (labels.isEmpty()) {
      return;
    }
    String problem =
        target + " has the " + (labels.size() == 1 ? "label " : "labels ") + Words.list(labels);
    if (!Families.classifies(family)) {
      throw new InvalidInputException(problem + ", but " + family.name() + " needs numbers");
    }
    if (labels.size() == 1) {
      throw new InvalidInputException(problem + ": one class only, and a classifier needs two");
    }
    if (labels.size() > 2 && !family.equals(Family.multinomial())) {
      throw new InvalidInputException(
          problem + ", but " + family.name() + " takes two; give --family multinomial");
    }
  }
}
