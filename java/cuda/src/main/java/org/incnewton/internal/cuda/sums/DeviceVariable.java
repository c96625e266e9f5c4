package org.incnewton.internal.cuda.sums;

import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.spi.Variable;

/** A {@link Variable} on the device: its rows, and where its unknowns lie among all of them. */
final class DeviceVariable {
  final Variable variable;
  final VariableRows rows;
  private final SumDevice gpu;

  /** From all unknowns to its own, where those are not neighbours. */
  private final @Nullable LookupRows selection;

  DeviceVariable(SumDevice gpu, Variable variable, VariableRows rows) {
    this.gpu = gpu;
    this.variable = variable;
    this.rows = rows;
    int[] unknowns = IntStream.range(0, variable.size()).map(variable::unknown).toArray();
    boolean neighbours =
        IntStream.range(0, unknowns.length).allMatch(j -> unknowns[j] == unknowns[0] + j);
    selection = neighbours ? null : new LookupRows(gpu, unknowns, unknowns.length);
  }

  /** Overwrites {@code values} with the variable's value in each component. */
  void evaluate(long point, Range range, long values) {
    if (selection == null) {
      rows.multiply(SumDevice.entry(point, variable.unknown(0)), range, values);
      return;
    }
    try (DeviceBuffer own = gpu.temporary(variable.size())) {
      selection.multiply(point, new Range(0, variable.size()), own.address());
      rows.multiply(own.address(), range, values);
    }
  }

  /** {@link VariableRows#addTransposed}, into a vector of all the unknowns. */
  void addTransposed(long values, Range range, boolean squared, long sums) {
    if (selection == null) {
      rows.addTransposed(values, range, squared, SumDevice.entry(sums, variable.unknown(0)));
      return;
    }
    try (DeviceBuffer own = gpu.temporaryZeros(variable.size())) {
      rows.addTransposed(values, range, squared, own.address());
      selection.addTransposed(own.address(), new Range(0, variable.size()), false, sums);
    }
  }
}
