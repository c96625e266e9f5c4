package org.incnewton.internal.cpu.kernel;

/**
 * The kernels that have a vector form, and which form each now takes. Until the optimising compiler
 * has taken it, Vector API code allocates an object for each operation, and is far slower than
 * plain loops. So a kernel starts as its scalar twin, which gives the same bits. Once that has done
 * about as much work as compiling takes, {@link WarmUp} has the vector form compiled and changes
 * over.
 */
public enum Kernel {
  MULTIPLY_PANEL,
  COMBINE_ROWS,
  GATHER_LINES,
  SCATTER_LINES,
  MULTIPLY_COLUMNS,
  ADD_DOTS,
  ADD_DOTS_OF_FLOATS,
  ADD_GRADIENT,
  DOT,
  ADD_MARGINS,
  ADD_GRADIENTS,
  ADD_MOMENTS,
  SQUARED_NORM,
  STANDARDIZE,
  NARROW,
  WIDEN,
  REFLECT,
  FLOAT_DOT,
  FLOAT_DOTS,
  FLOAT_ADD_SCALED,
  FLOAT_ADD_SCALED_TWICE,
  FLOAT_ADD_MOMENTS,
  FLOAT_ROTATE,
  FLOAT_ADD_PRODUCT,
  FLOAT_STORE_LINE,
  FLOAT_SCALE_LINE,
  FLOAT_ADD_LINE,
  FLOAT_MULTIPLY_ADD,
  FLOAT_COMBINE_LINES,
  FLOAT_LINE_PRODUCTS,
  DOUBLE_SCALE_LINE,
  DOUBLE_ADD_LINE,
  DOUBLE_MULTIPLY_ADD,
  DOUBLE_COMBINE_LINES,
  DOUBLE_LINE_PRODUCTS;

  /** In entries that a scalar loop reads: some hundredths of a second. */
  private static final long WORTH_COMPILING = 60_000_000;

  /** What a call costs beside its loops, in the same unit. */
  private static final int CALL = 16;

  /** A matrix product holds its operands in registers, so this many of its terms count as one. */
  static final int TERMS_PER_ENTRY = 4;

  // Threads race on these, which can only move the moment of the change, and no result.
  @SuppressWarnings("ImmutableEnumChecker")
  private boolean compiled;

  @SuppressWarnings("ImmutableEnumChecker")
  private long scalarWork;

  /** Whether a call that reads so many entries should take the vector form. */
  boolean isCompiled(long entries) {
    if (compiled) {
      return true;
    }
    if (scalarWork < WORTH_COMPILING && (scalarWork += entries + CALL) >= WORTH_COMPILING) {
      WarmUp.request(this);
    }
    return false;
  }

  /** Whether it has changed over to its vector form. */
  public boolean isCompiled() {
    return compiled;
  }

  void setCompiled(boolean now) {
    compiled = now;
  }
}
