package org.incnewton;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.LabelledRows;

/**
 * A factor for each class, which multiplies the weights of its rows. It is immutable.
 *
 * <pre>{@code
 * GlmFit fit = Glm.binomial().fit(ClassWeights.balanced().applyTo(data));
 * }</pre>
 */
public final class ClassWeights {
  /** Null where they are yet to be balanced. */
  private final @Nullable Map<Double, Double> factors;

  private ClassWeights(@Nullable Map<Double, Double> factors) {
    this.factors = factors;
  }

  /**
   * Gives every class the same total weight: the factor is rows / (classes × the class's rows). A
   * row of weight 3 counts as three rows.
   */
  public static ClassWeights balanced() {
    return new ClassWeights(null);
  }

  /**
   * The factors by label. A class that is not named has 1.
   *
   * @throws InvalidInputException if a factor is negative or not finite
   */
  public static ClassWeights of(Map<? extends Number, ? extends Number> factorsByLabel) {
    Map<Double, Double> factors = new TreeMap<>();
    factorsByLabel.forEach(
        (label, factor) ->
            factors.put(
                label.doubleValue() + 0.0,
                Checks.notNegative("a class weight", factor.doubleValue())));
    return new ClassWeights(factors);
  }

  /**
   * The factor of each label that these blocks hold. Give the result to {@link #of} to weight one
   * block at a time.
   *
   * @throws InvalidInputException if a label was named that no row has, while some class was not
   *     named
   */
  public Map<Double, Double> factorsFor(Iterable<? extends Dataset> blocks) {
    Map<Double, Double> totals = new TreeMap<>();
    for (Dataset block : blocks) {
      LabelledRows rows = LabelledRows.of(block);
      for (int row = 0; row < rows.rows(); row++) {
        totals.merge(rows.labels()[row] + 0.0, rows.weight(row), Double::sum);
      }
    }
    return Collections.unmodifiableMap(
        factors == null ? balancing(totals) : named(factors, totals));
  }

  private static Map<Double, Double> balancing(Map<Double, Double> totals) {
    double mean =
        totals.values().stream().mapToDouble(t -> t).filter(t -> t > 0).average().orElse(1);
    totals.replaceAll((label, total) -> total > 0 ? mean / total : 1);
    return totals;
  }

  /** A fold may lack a class, so a stray label is a mistake only where a class goes unnamed too. */
  private static Map<Double, Double> named(Map<Double, Double> given, Map<Double, Double> totals) {
    for (Double label : given.keySet()) {
      if (!totals.containsKey(label) && !given.keySet().containsAll(totals.keySet())) {
        throw new InvalidInputException(
            "the class weights name the label " + Checks.plain(label) + ", which no row has");
      }
    }
    totals.replaceAll((label, total) -> given.getOrDefault(label, 1.0));
    return totals;
  }

  /**
   * The same rows, each with its weight multiplied by its class's factor. They are not copied.
   *
   * @throws InvalidInputException as {@link #factorsFor} does
   */
  public Dataset applyTo(Dataset data) {
    Map<Double, Double> found = factorsFor(List.of(data));
    LabelledRows rows = LabelledRows.of(data);
    double[] weights = new double[rows.rows()];
    Arrays.setAll(
        weights, row -> rows.weight(row) * found.getOrDefault(rows.labels()[row] + 0.0, 1.0));
    return rows.withWeights(weights);
  }
}
