package org.incnewton.internal.cuda.sums;

import java.util.IdentityHashMap;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.rows.FormulaSource;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Variable;

/** One part of a sum on the device, with the second derivatives of the range last evaluated. */
final class DeviceComponents {
  /** kMostVariables of sum_variables.cu. */
  private static final int MOST_VARIABLES_TO_TEST = 16;

  final Components part;
  final List<DeviceVariable> variables;
  private final SumDevice gpu;
  private final Components.Compiled formula;
  private final IdentityHashMap<Program, KernelModule> kernels = new IdentityHashMap<>();
  private final SegmentedSum total;
  private final long pairs;

  /** A row for each variable and then each column. A product overwrites those of the variables. */
  private final DeviceMatrix inputs;

  /** A row for each output. Those of the value and the slopes are working space once summed. */
  private final DeviceMatrix outputs;

  private Range range = new Range(0, 0);

  DeviceComponents(SumDevice gpu, Components part) {
    this.gpu = gpu;
    this.part = part;
    formula = (Components.Compiled) part.function();
    IdentityHashMap<Design, VariableRows> dots = new IdentityHashMap<>();
    variables =
        part.variables().stream()
            .map(each -> new DeviceVariable(gpu, each, upload(gpu, each, part.count(), dots)))
            .toList();
    total = SegmentedSum.total(gpu, part.count());
    pairs =
        gpu.hold(
            part.pairs().stream()
                .flatMapToInt(pair -> IntStream.of(pair.first(), pair.second()))
                .toArray());
    double[][] columns = formula.columns();
    inputs = gpu.holdZeros(variables.size() + columns.length, part.count());
    long firstColumn = row(inputs, variables.size());
    gpu.device.upload(columns, 0, columns.length, part.count(), Precision.FLOAT64, firstColumn);
    outputs = gpu.holdZeros(part.outputs(), part.count());
  }

  /** Dots over the same rows share one copy of them. */
  private static VariableRows upload(
      SumDevice gpu, Variable variable, int count, IdentityHashMap<Design, VariableRows> dots) {
    if (variable instanceof Variable.Dot dot) {
      return dots.computeIfAbsent(
          dot.rows(),
          rows ->
              rows instanceof DenseRows dense
                  ? new DenseDotRows(gpu, dense)
                  : new SparseDotRows(gpu, rows));
    }
    return new LookupRows(
        gpu, variable instanceof Variable.Indexed indexed ? indexed.codes() : null, count);
  }

  private static long row(DeviceMatrix matrix, int row) {
    return matrix.from(row, 0).address();
  }

  Range range() {
    return range;
  }

  /** The vector of a pair's second derivatives. */
  long curvatures(int pair) {
    return row(outputs, part.outputOf(pair));
  }

  /**
   * Adds the range's value and gradient to those on the device.
   *
   * @param sent the device's copy of the point
   */
  void evaluate(
      Range block, double[] point, long sent, Components.Order order, long value, long gradient) {
    range = block;
    if (range.count() == 0) {
      return;
    }
    for (int v = 0; v < variables.size(); v++) {
      if (!(variables.get(v).variable instanceof Variable.Shared)) {
        variables.get(v).evaluate(sent, range, row(inputs, v));
      }
    }
    Device device = gpu.device;
    Program program = formula.program(order);
    try (DeviceBuffer uniforms = device.memory().copyOf(program.uniforms(part.arguments(point)))) {
      kernels
          .computeIfAbsent(program, each -> device.kernels(FormulaSource.sum(part, order)))
          .launch(
              "evaluateComponents",
              device.blocksFor(range.count()),
              inputs,
              range.from(),
              range.to(),
              uniforms,
              outputs);
    }
    total.add(row(outputs, 0), range, 1, value);
    addSlopes(gradient);
  }

  private void addSlopes(long sums) {
    for (int v = 0; v < variables.size(); v++) {
      variables.get(v).addTransposed(row(outputs, 1 + v), range, false, sums);
    }
  }

  /** product += H × vector. */
  void addProduct(long vector, long product) {
    for (int v = 0; v < variables.size(); v++) {
      variables.get(v).evaluate(vector, range, row(inputs, v));
    }
    gpu.launch(
        "multiplyComponents",
        range.count(),
        pairs,
        part.pairs().size(),
        variables.size(),
        outputs.from(part.outputOf(0), 0),
        inputs,
        range.from(),
        range.to(),
        outputs.from(1, 0));
    addSlopes(product);
  }

  void addDiagonal(long diagonal) {
    for (int p = 0; p < part.pairs().size(); p++) {
      DeviceVariable a = variables.get(part.pairs().get(p).first());
      DeviceVariable b = variables.get(part.pairs().get(p).second());
      if (a.equals(b)) {
        a.addTransposed(curvatures(p), range, true, diagonal);
      } else if (a.rows instanceof LookupRows left
          && b.rows instanceof LookupRows right
          && overlap(a.variable, b.variable)) {
        gpu.launch(
            "keepCoincident",
            range.count(),
            left.from(a.variable.unknown(0)),
            right.from(b.variable.unknown(0)),
            curvatures(p),
            range.from(),
            range.to(),
            row(outputs, 0));
        a.addTransposed(row(outputs, 0), range, false, diagonal);
      }
    }
  }

  boolean canCountIndefinite() {
    return variables.size() <= MOST_VARIABLES_TO_TEST;
  }

  /** Adds the number of components whose own Hessian is not positive semidefinite. */
  void countIndefinite(long count) {
    gpu.launch(
        "markIndefinite",
        range.count(),
        pairs,
        part.pairs().size(),
        variables.size(),
        outputs.from(part.outputOf(0), 0),
        range.from(),
        range.to(),
        row(outputs, 0));
    total.add(row(outputs, 0), range, 1, count);
  }

  private static boolean overlap(Variable a, Variable b) {
    return a.unknown(0) < b.unknown(0) + b.size() && b.unknown(0) < a.unknown(0) + a.size();
  }
}
