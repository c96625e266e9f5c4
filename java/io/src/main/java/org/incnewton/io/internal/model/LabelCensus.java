package org.incnewton.io.internal.model;

import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.incnewton.Dataset;
import org.incnewton.Family;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.io.DataFormat;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.design.FormulaSchema;

/** Looks at the labels, all at once or a block at a time, and settles the family. */
public final class LabelCensus {
  /** Whole numbers with no more values than this could well be classes. */
  private static final int FEW_VALUES = 20;

  /** The fit refuses labels with more values than this. */
  private static final int MOST_CLASSES = 100_000;

  private final Schema schema;
  private final String target;
  private final Set<Double> values = new HashSet<>();
  private final Map<Double, Long> classRows = new TreeMap<>();
  private long rows;
  private boolean whole = true;
  private boolean negative;

  public LabelCensus(Schema schema, String source) {
    this.schema = schema;
    target = source + ": the target" + schema.target().map(t -> " " + Wording.quote(t)).orElse("");
  }

  /** Rows of weight 0 have no say. */
  public void add(Dataset data) {
    LabelledRows block = LabelledRows.of(data);
    for (int row = 0; row < block.rows(); row++) {
      if (block.weight(row) == 0) {
        continue;
      }
      double label = block.labels()[row];
      rows++;
      whole &= label == Math.rint(label);
      negative |= label < 0;
      if (values.size() <= (whole && !negative ? MOST_CLASSES : FEW_VALUES)) {
        values.add(label + 0.0);
      }
    }
  }

  /** Counts the rows of each class that have a weight. The labels must be classes. */
  public void addClasses(Dataset data) {
    LabelledRows block = LabelledRows.of(data);
    for (int row = 0; row < block.rows() && classRows.size() <= MOST_CLASSES; row++) {
      classRows.merge(block.labels()[row] + 0.0, block.weight(row) > 0 ? 1L : 0L, Long::sum);
    }
  }

  /**
   * Notes the classes that vanish from a fit, and refuses those that a fold would lose.
   *
   * @param folded whether there is cross-validation that needs every class in every fit
   */
  public void checkClasses(boolean folded, Consumer<String> notes) {
    if (classRows.size() > MOST_CLASSES
        || (schema.textLabels().isEmpty()
            && classRows.keySet().stream().anyMatch(label -> label > 0 && label < 1))) {
      return;
    }
    List<String> absent = classesWith(0);
    if (!absent.isEmpty()) {
      notes.accept(
          target
              + " has only rows of weight 0 for "
              + Wording.list(absent)
              + ", which the model will never predict");
    }
    List<String> single = classesWith(1);
    if (folded && !single.isEmpty()) {
      throw new InvalidInputException(
          target
              + " has just one row for "
              + Wording.list(single)
              + ", and withFolds needs two of each class; leave such rows out, or merge their classes");
    }
  }

  private List<String> classesWith(long count) {
    return classRows.entrySet().stream()
        .filter(entry -> entry.getValue() == count)
        .map(entry -> schema.labelName(entry.getKey()))
        .toList();
  }

  /** The family that the labels so far make plain. */
  public Family inferred(Consumer<String> warnings) {
    boolean text = !schema.textLabels().isEmpty();
    if (values.size() == 1) {
      String only = Wording.quote(schema.labelName(values.iterator().next()));
      throw new InvalidInputException(target + " has only one class or value, " + only);
    }
    boolean hasExposure =
        FormulaSchema.tableOf(schema).filter(table -> table.roles().exposure() != null).isPresent();
    if (hasExposure && !text) {
      if (whole && !negative) {
        return Family.poisson();
      }
      throw new InvalidInputException(
          target
              + " has an exposure but holds no counts; give withFamily(tweedie), gamma or poisson");
    }
    if (values.size() == 2 && (whole || rows > 2)) {
      return Family.binomial();
    }
    if (text) {
      return Family.multinomial();
    }
    if (!whole || values.size() > FEW_VALUES || 2L * values.size() > rows) {
      if (looksLikeClasses()) {
        warnings.accept(
            target
                + " holds "
                + values.size()
                + " different whole numbers, and is fitted as gaussian; give withFamily(multinomial) if they are classes,"
                + " withFamily(poisson) if they are counts, or withFamily(gaussian) to confirm it");
      }
      return Family.gaussian();
    }
    if (schema.format() == DataFormat.LIBSVM) {
      return Family.multinomial();
    }
    throw new InvalidInputException(
        target
            + " holds "
            + values.size()
            + " different whole numbers, which could be measurements, classes or counts;"
            + " give withFamily(gaussian), withFamily(multinomial) or withFamily(poisson)");
  }

  /** Classes are numbered from 0 or 1 with few gaps, and each has several rows. */
  private boolean looksLikeClasses() {
    return whole
        && !negative
        && 2L * values.size() <= rows
        && Collections.min(values) <= 1
        && Collections.max(values) < 2 * values.size();
  }

  /** The family that was asked for, unless it does not suit a target of texts. */
  public Family checked(Family family) {
    List<String> labels = schema.textLabels();
    if (labels.isEmpty()) {
      return family;
    }
    String problem =
        target + " has the " + (labels.size() == 1 ? "label " : "labels ") + Wording.list(labels);
    if (!family.classifies()) {
      throw new InvalidInputException(problem + ", but " + family.name() + " needs numbers");
    }
    if (labels.size() == 1) {
      throw new InvalidInputException(problem + ": one class only, and a classifier needs two");
    }
    if (labels.size() > 2 && !family.equals(Family.multinomial())) {
      throw new InvalidInputException(
          problem + ", but " + family.name() + " takes two; give withFamily(multinomial)");
    }
    return family;
  }
}
