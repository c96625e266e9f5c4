package org.incnewton.io.internal.formula;

/** What a model formula may not pass. The table in docs/formulas.md states the same figures. */
public final class FormulaLimits {
  public static final int CHARACTERS = 10_000;
  public static final int DEPTH = 50;
  public static final int TERMS = 10_000;

  /** Pairs of terms that are crossed on the way, which bounds the time that expanding takes. */
  public static final int CROSSINGS = 1_000_000;

  /** Each of these holds a number for every row, where a category holds one code for all levels. */
  public static final int NUMBER_COLUMNS = 10_000;

  public static final int COLUMNS = 1_000_000;
  public static final int DEGREE = 25;
  public static final int KNOTS = 100;
  public static final int SPLINE_DEGREE = 5;

  /** The levels that cut(), or factor() of arithmetic, may make. */
  public static final int BINS = 1_000;

  private FormulaLimits() {}
}
