package org.incnewton.internal.cuda;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.spi.Drift;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.Thinning;

/** What stays on the device for each row, and the kernels of thinning.cu, which need no more. */
final class RowState implements AutoCloseable {
  static final KernelSource KERNELS = KernelSource.file("thinning.cu");

  /** Term of thinning.cu: one class's own weight, a pair's, or one of the constants. */
  record Term(int first, int second) {
    static final Term EVERY_PAIR = new Term(-1, -1);
    static final Term ROW_WEIGHT_ALONE = new Term(-2, -2);

    Struct struct() {
      return Struct.of((long) first, (long) second);
    }
  }

  /** Terms of hessian.cu: where the positions and weights of the chosen terms lie. */
  record Terms(long positions, long weights, int count) {
    /** At most {@code most} of them, from the given one on. */
    Terms part(int from, int most) {
      return new Terms(
          positions + (long) from * Integer.BYTES,
          weights + (long) from * Double.BYTES,
          Math.min(most, count - from));
    }

    Struct struct() {
      return Struct.of(positions, weights, (long) count);
    }
  }

  private final Device device;
  private final Kernels kernels;
  private final List<DeviceBuffer> buffers = new ArrayList<>();
  private final int rowCount;
  private final int outputs;
  private final long offered;
  private final long termPositions;
  private final long termWeights;
  private final long blockSums;
  private final long importance;
  private final long termCount;

  /** RowState and Scaling of the kernels. */
  final Struct struct;

  final Struct scaling;
  final long normWeights;
  final long norms;

  RowState(Device device, GlmProblem problem) {
    this.device = device;
    kernels = device.kernels(KERNELS);
    rowCount = problem.rows();
    outputs = problem.outputs();
    long rows = rowCount;
    struct =
        Struct.of(
            copyOf(problem.labels()),
            copyOf(problem.weights()),
            copyOf(problem.offsets()),
            zeros(rows * outputs * Double.BYTES),
            (long) outputs);
    scaling = Struct.of(copyOf(problem.scaling().centers()), copyOf(problem.scaling().scales()));
    normWeights = copyOf(problem.scaling().normWeights());
    norms = zeros(rows * Float.BYTES);
    offered = zeros(rows * outputs * Float.BYTES);
    termPositions = zeros(rows * Integer.BYTES);
    termWeights = zeros(rows * Double.BYTES);
    blockSums = zeros(2L * blocksFor(rows * outputs) * Double.BYTES);
    importance = zeros(2L * Double.BYTES);
    termCount = importance + Double.BYTES;
  }

  private long copyOf(@Nullable double[] values) {
    return values == null ? Struct.NULL : own(device.memory().copyOf(values));
  }

  private long zeros(long bytes) {
    return own(device.memory().zeros(bytes));
  }

  private long own(DeviceBuffer buffer) {
    buffers.add(buffer);
    return buffer.address();
  }

  private int blocksFor(long threads) {
    return device.blocksFor(threads, Kernels.BLOCK);
  }

  /** Notes that the curvature of some outputs is going into a Hessian. */
  void offer(RowRange rows, int firstOutput, int count) {
    kernels.launch(
        "noteOffered",
        blocksFor((long) rows.count() * count),
        DeviceRows.positionsOf(rows),
        struct,
        firstOutput,
        count,
        offered);
  }

  /** Sums the importance that shares the budget of the selections to come. It needs the norms. */
  void sumImportance(RowRange rows, Term term) {
    int blocks = blocksFor(rows.count());
    kernels.launch(
        "sumImportance",
        blocks,
        DeviceRows.positionsOf(rows),
        struct,
        term.struct(),
        norms,
        blockSums);
    PassPlan.sum(device, new DeviceMatrix(blockSums, 1, Precision.FLOAT64), blocks, 1, importance);
  }

  /** The terms that are kept, in order, valid until the next call. */
  Terms select(RowRange rows, Thinning thinning, Term term) {
    int blocks = blocksFor(rows.count());
    Struct positions = DeviceRows.positionsOf(rows);
    if (thinning.keepsAll()) {
      kernels.launch(
          "listEveryTerm", blocks, positions, struct, term.struct(), termPositions, termWeights);
      return new Terms(termPositions, termWeights, rows.count());
    }
    Struct rule = Struct.of(norms, importance, thinning.budget(), thinning.seed());
    kernels.launch("countKeptTerms", blocks, positions, struct, term.struct(), rule, blockSums);
    kernels.launch(
        "listKeptTerms",
        blocks,
        positions,
        struct,
        term.struct(),
        rule,
        blockSums,
        termPositions,
        termWeights,
        termCount);
    return new Terms(termPositions, termWeights, device.downloadInt(termCount));
  }

  /** Copies every row's weight to the host, and notes that it is going into a Hessian. */
  void readCurvatures(double[] into) {
    RowRange all = RowRange.all(rowCount);
    offer(all, 0, 1);
    Terms terms = select(all, Thinning.NONE, new Term(0, 0));
    device.download(terms.weights(), Precision.FLOAT64, into, rowCount);
  }

  Drift drift() {
    int blocks = blocksFor((long) rowCount * outputs);
    DeviceMatrix partial = new DeviceMatrix(blockSums, 2, Precision.FLOAT64);
    double[] sums = new double[3];
    long totals = device.memory().scratch(DeviceMemory.Scratch.TOTALS, 3L * Double.BYTES);
    long overstatement = totals + 2L * Double.BYTES;
    device.clear(overstatement, Double.BYTES);
    kernels.launch(
        "measureDrift", blocks, struct, (long) rowCount, offered, partial, overstatement);
    PassPlan.sum(device, partial, blocks, 2, totals);
    device.download(totals, Precision.FLOAT64, sums, sums.length);
    return new Drift(sums[0] == 0 ? 0 : sums[0] / sums[1], sums[2]);
  }

  @Override
  public void close() {
    buffers.forEach(DeviceBuffer::close);
  }
}
