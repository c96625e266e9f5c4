package org.incnewton.internal.cuda.sums;

import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.Struct;

/** A variable that is one unknown, so that each of its rows holds a single 1. */
final class LookupRows implements VariableRows {
  private final SumDevice gpu;
  private final long codes;
  private final SegmentedSum columns;

  /** Without codes, every one of the components reads the first unknown. */
  LookupRows(SumDevice gpu, @Nullable int[] codes, int components) {
    this.gpu = gpu;
    this.codes = gpu.hold(codes);
    columns = codes == null ? SegmentedSum.total(gpu, components) : SegmentedSum.of(gpu, codes);
  }

  /** Lookup of sum_variables.cu, for unknowns that start at this place. */
  Struct from(long first) {
    return Struct.of(codes, first);
  }

  @Override
  public void multiply(long vector, Range range, long values) {
    gpu.launch("lookUp", range.count(), from(0), vector, range.from(), range.to(), values);
  }

  @Override
  public void addTransposed(long values, Range range, boolean squared, long sums) {
    columns.add(values, range, 1, sums);
  }

  @Override
  public void addTransposed(DeviceMatrix panel, Range range, long sums) {
    columns.add(panel.address(), (int) panel.pitch(), range, false, 1, sums);
  }
}
