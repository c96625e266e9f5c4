package org.incnewton;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.formula.SumFormula;
import org.incnewton.internal.tables.Part;
import org.incnewton.internal.tables.SumSettings;
import org.incnewton.internal.tables.TableSolver;

/**
 * A sum to minimise, with one component for each row of some tables. The components are formulas,
 * and their derivatives are exact. It is immutable; docs/minimize.md has the notation.
 *
 * <pre>{@code
 * SumFit fit =
 *     FormulaSum.create()
 *         .plus(games, "log1pexp(skill[loser] - skill[winner])")
 *         .withL2(1)
 *         .minimize();
 * double skill = fit.value("skill", "Porto");
 * }</pre>
 *
 * <p>Where a setting takes a name, {@code skill} means all its levels and {@code skill[Porto]}
 * means one. A setting for one level overrides one for all.
 */
public final class FormulaSum {
  private final SumSettings settings;

  private FormulaSum(SumSettings settings) {
    this.settings = settings;
  }

  /** A sum with no components yet. */
  public static FormulaSum create() {
    return new FormulaSum(new SumSettings());
  }

  /**
   * Adds the formula's value for each row. A name that is no column of the table is an unknown.
   *
   * @throws InvalidInputException with a caret at a fault of syntax
   */
  public FormulaSum plus(Columns table, String formula) {
    return with(new Part(table.contents(), SumFormula.parse(formula, false), null, Double.NaN));
  }

  /**
   * Adds half the sum of the squares of some residuals, with commas between them, for each row.
   *
   * @throws InvalidInputException with a caret at a fault of syntax
   */
  public FormulaSum plusSquares(Columns table, String residuals) {
    return plusSquares(table, residuals, RobustLoss.none());
  }

  /**
   * The same, with a robust loss of each residual in place of half its square.
   *
   * @throws InvalidInputException with a caret at a fault of syntax
   */
  public FormulaSum plusSquares(Columns table, String residuals, RobustLoss loss) {
    SumFormula formula = SumFormula.parse(residuals, true);
    return with(new Part(table.contents(), formula, loss.kind(), loss.scale()));
  }

  /**
   * Adds l2 / 2 times the squares of all unknowns.
   *
   * @throws InvalidInputException if it is negative or not finite
   */
  public FormulaSum withL2(double l2) {
    return edit(changed -> changed.l2 = Checks.notNegative("the L2 penalty", l2));
  }

  /**
   * Where an unknown starts, in place of 0. A start outside its bounds moves to the nearer.
   *
   * @throws InvalidInputException if the value is not finite
   */
  public FormulaSum withStart(String name, double value) {
    check("start", name, value, Double.isFinite(value));
    return edit(changed -> changed.starts = with(changed.starts, name, value));
  }

  /**
   * Starts from a table whose first column holds levels, and whose others are named as unknowns. A
   * name that is indexed by two columns has its levels in the first two. NaN gives no start.
   */
  public FormulaSum withStart(Columns table) {
    return edit(
        changed -> changed.startTables = join(changed.startTables, List.of(table.contents())));
  }

  /** Holds these unknowns at their starts. */
  public FormulaSum withFixed(String... names) {
    return edit(changed -> changed.fixed = join(changed.fixed, List.of(names)));
  }

  /**
   * Holds an unknown at this value.
   *
   * @throws InvalidInputException if the value is not finite
   */
  public FormulaSum withFixed(String name, double value) {
    check("fixed value", name, value, Double.isFinite(value));
    return edit(changed -> changed.fixedValues = with(changed.fixedValues, name, value));
  }

  /**
   * The least value that an unknown may take.
   *
   * @throws InvalidInputException if no finite value is within the bound
   */
  public FormulaSum withLower(String name, double bound) {
    check("lower bound", name, bound, bound < Double.POSITIVE_INFINITY);
    return edit(changed -> changed.lower = with(changed.lower, name, bound));
  }

  /**
   * The greatest value that an unknown may take.
   *
   * @throws InvalidInputException if no finite value is within the bound
   */
  public FormulaSum withUpper(String name, double bound) {
    check("upper bound", name, bound, bound > Double.NEGATIVE_INFINITY);
    return edit(changed -> changed.upper = with(changed.upper, name, bound));
  }

  /** Whether to work out {@link SumFit#standardErrors}, which needs a factor of the Hessian. */
  public FormulaSum withStandardErrors(boolean wanted) {
    return edit(changed -> changed.standardErrors = wanted);
  }

  /** The method, tolerance, back end and threads. {@link Method#INCREMENTAL} takes no bounds. */
  public FormulaSum withSolver(IncrementalNewton solver) {
    return edit(changed -> changed.solver = solver.settings());
  }

  /**
   * Finds a local minimum. A run that does not converge throws nothing: see {@link SumFit#status}.
   *
   * @throws InvalidInputException if a name means nothing, or a component is not finite at the
   *     start
   */
  public SumFit minimize() {
    return new SumFit(TableSolver.solve(settings));
  }

  private static void check(String what, String name, double value, boolean usable) {
    if (!usable) {
      throw new InvalidInputException(
          "the " + what + " of " + Checks.quoted(name) + " is " + value);
    }
  }

  private FormulaSum with(Part part) {
    return edit(changed -> changed.parts = join(changed.parts, List.of(part)));
  }

  private static Map<String, Double> with(Map<String, Double> map, String name, double value) {
    Map<String, Double> more = new LinkedHashMap<>(map);
    more.put(Objects.requireNonNull(name), value);
    return more;
  }

  private static <T> List<T> join(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }

  private FormulaSum edit(Consumer<SumSettings> change) {
    SumSettings changed = settings.copy();
    change.accept(changed);
    return new FormulaSum(changed);
  }
}
