package org.incnewton.internal.cuda.sums;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.incnewton.DeviceException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.CudaCurvature;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.matrix.SplitProduct;
import org.incnewton.internal.cuda.rows.FormulaSource;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.FloatRows;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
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
