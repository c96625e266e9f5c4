package org.incnewton.internal.formula;

import org.incnewton.internal.special.LogGamma;
import org.incnewton.internal.special.Normal;

/** Everything that a formula or one of its derivatives can compute. */
public enum Operation {
  NUMBER(0),
  /** A value that is the same for every row, such as a parameter. */
  ARGUMENT(0),
  /** A value that each row has, such as a column. */
  INPUT(0),
  ADD(2),
  SUBTRACT(2),
  MULTIPLY(2),
  /**
   * The chain rule's product, in which 0 times anything is 0. The derivative of x^b in b is x^b log
   * x, and at x = 0 that has to be 0 rather than 0 × −∞.
   */
  CHAIN(2),
  DIVIDE(2),
  POWER(2),
  MIN(2),
  MAX(2),
  /** 1 where the left operand is greater than the right, else 0. */
  GREATER(2),
  NEGATE(1),
  ABS(1),
  SQRT(1),
  EXP(1),
  EXPM1(1),
  LOG(1),
  LOG1P(1),
  LOG10(1),
  SIN(1),
  COS(1),
  TAN(1),
  ASIN(1),
  ACOS(1),
  ATAN(1),
  SINH(1),
  COSH(1),
  TANH(1),
  /** log(1 + eᵃ), in a form that cannot overflow. It stands in where a formula spells that out. */
  SOFTPLUS(1),
  /** log cosh a, likewise. */
  LOG_COSH(1),
  /** The angle of the point (right, left). */
  ATAN2(2),
  /** The right operand where the left is not 0, and otherwise 0, even if the right is NaN. */
  WHERE(2),
  /** log Γ(a). It and its two derivatives are NaN unless a is above 0. */
  LGAMMA(1),
  DIGAMMA(1),
  TRIGAMMA(1),
  /** The standard normal distribution function. */
  NORMCDF(1),
  /** Its logarithm, in a form that cannot underflow. */
  LOG_NORMCDF(1);

  private final int operands;

  Operation(int operands) {
    this.operands = operands;
  }

  public int operands() {
    return operands;
  }

  /** The result for one row. An operation with one operand ignores {@code b}. */
  double apply(double a, double b) {
    return switch (this) {
      case NUMBER, ARGUMENT, INPUT -> throw new IllegalStateException(this + " has no operands");
      case ADD -> a + b;
      case SUBTRACT -> a - b;
      case MULTIPLY -> a * b;
      case CHAIN -> a == 0 || b == 0 ? 0 : a * b;
      case DIVIDE -> a / b;
      case POWER -> Math.pow(a, b);
      case MIN -> Math.min(a, b);
      case MAX -> Math.max(a, b);
      case GREATER -> a > b ? 1 : 0;
      case NEGATE -> -a;
      case ABS -> Math.abs(a);
      case SQRT -> Math.sqrt(a);
      case EXP -> Math.exp(a);
      case EXPM1 -> Math.expm1(a);
      case LOG -> Math.log(a);
      case LOG1P -> Math.log1p(a);
      case LOG10 -> Math.log10(a);
      case SIN -> Math.sin(a);
      case COS -> Math.cos(a);
      case TAN -> Math.tan(a);
      case ASIN -> Math.asin(a);
      case ACOS -> Math.acos(a);
      case ATAN -> Math.atan(a);
      case SINH -> Math.sinh(a);
      case COSH -> Math.cosh(a);
      case TANH -> Math.tanh(a);
      case SOFTPLUS -> Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a)));
      case LOG_COSH -> logCosh(Math.abs(a));
      case ATAN2 -> Math.atan2(a, b);
      case WHERE -> a != 0 ? b : 0;
      case LGAMMA -> a > 0 ? LogGamma.of(a) : Double.NaN;
      case DIGAMMA -> a > 0 ? LogGamma.slope(a) : Double.NaN;
      case TRIGAMMA -> a > 0 ? LogGamma.curvature(a) : Double.NaN;
      case NORMCDF -> Normal.distribution(a);
      case LOG_NORMCDF -> Normal.logDistribution(a);
    };
  }

  private static double logCosh(double size) {
    if (size > 1) {
      return size + Math.log1p(Math.exp(-2 * size)) - Math.log(2);
    }
    double half = Math.sinh(size / 2);
    return Math.log1p(2 * half * half);
  }
}
