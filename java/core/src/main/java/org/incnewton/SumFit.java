package org.incnewton;

import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.internal.tables.TableSolver;

/** The result of {@link FormulaSum#minimize}. It is immutable. */
public final class SumFit {
  private final TableSolver.Result result;

  SumFit(TableSolver.Result result) {
    this.result = result;
  }

  public Status status() {
    return summary().status();
  }

  /** The whole sum at the answer, with its penalty. */
  public double objective() {
    return summary().objective();
  }

  /** Its message says what was confirmed of the minimum, and its plan how the Hessian was kept. */
  public Summary summary() {
    return result.answer().summary();
  }

  /**
   * Every unknown, such as {@code base} or {@code attack[Brazil,1970]}, in the order that the
   * arrays have. Names come in order of appearance, and each one's levels are sorted.
   */
  public List<String> names() {
    return IntStream.range(0, result.unknowns().size()).mapToObj(result.unknowns()::name).toList();
  }

  /** The minimum if the run converged, and otherwise the last usable point. */
  public double[] values() {
    return result.answer().point().clone();
  }

  /**
   * One unknown: {@code value("base")}, {@code value("attack", "Brazil", "1970")}, or by one of the
   * {@link #names}.
   *
   * @throws InvalidInputException if there is no such unknown
   */
  public double value(String name, String... level) {
    return result.answer().point()[result.unknowns().find(name, List.of(level))];
  }

  /**
   * A name's value at each of its levels, which are written as between its brackets.
   *
   * @throws InvalidInputException if there is no such unknown
   */
  public Map<String, Double> levels(String name) {
    Map<String, Double> values = new LinkedHashMap<>();
    result
        .unknowns()
        .levels(name)
        .forEach((level, j) -> values.put(level, result.answer().point()[j]));
    return Collections.unmodifiableMap(values);
  }

  /**
   * The roots of the inverse Hessian's diagonal, which are standard errors where the sum is minus a
   * log likelihood. For squares alone they are those of a {@link CurveFit}. An unknown that is
   * fixed, at a bound or {@link #undetermined} has NaN, as all have unless the run converged.
   *
   * @throws IllegalStateException unless {@link FormulaSum#withStandardErrors} asked for them
   */
  public double[] standardErrors() {
    double[] errors = result.errors();
    if (errors == null) {
      throw new IllegalStateException("ask for standard errors with withStandardErrors(true)");
    }
    return errors.clone();
  }

  /**
   * One of the {@link #standardErrors}, named as for {@link #value}.
   *
   * @throws InvalidInputException if there is no such unknown
   * @throws IllegalStateException unless standard errors were asked for
   */
  public double standardError(String name, String... level) {
    return standardErrors()[result.unknowns().find(name, List.of(level))];
  }

  /** The unknowns that can change without changing the objective, as by a shift common to all. */
  public List<String> undetermined() {
    return Arrays.stream(result.answer().undetermined()).mapToObj(result.unknowns()::name).toList();
  }

  /** For each formula in turn, its robust loss's scale, given or estimated; NaN if it has none. */
  public double[] scales() {
    return result.scales().clone();
  }

  @Override
  public String toString() {
    return status() + ": " + summary().message();
  }
}
