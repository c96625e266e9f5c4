package org.incnewton.internal.cuda.rows;

import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Card;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.Scaling;

/** What stays on the device for each row, and the kernels of sampling.cu, which need no more. */
final class RowState implements AutoCloseable {
  static final KernelSource KERNELS = KernelSource.file("sampling.cu");

  /** The numbers that {@link #measureDrift} leaves. */
  static final int DRIFT_SUMS = 3;

  /** The kinds of term whose kept rows are counted with one wait for the device. */
  private static final int TERMS_AT_ONCE = 256;

  /** Term of sampling.cu: one class's own weight, a pair's, or one of the constants. */
  record Term(int first, int second) {
    static final Term EVERY_PAIR = new Term(-1, -1);
    static final Term ROW_WEIGHT_ALONE = new Term(-2, -2);

    Struct struct() {
      return Struct.of((long) first, (long) second);
    }
  }

  /** Terms of hessian.cu: where the positions and weights of the chosen terms lie. */
  record Terms(long positions, long weights, int count) {
    /** Parts of one size, which is at most {@code most}. */
    List<Terms> split(int most) {
      List<Terms> parts = new ArrayList<>();
      long size = (long) Math.ceil(count / Math.ceil((double) count / most));
      for (long from = 0; from < count; from += size) {
        parts.add(
            new Terms(
                positions + from * Integer.BYTES,
                weights + from * Double.BYTES,
                (int) Math.min(size, count - from)));
      }
      return parts;
    }

    Struct struct() {
      return Struct.of(positions, weights, (long) count);
    }
  }

  /** The probabilities that one transfer brings to the host. */
  private static final int DOWNLOADED = 1 << 18;

  private final Device device;
  private final KernelModule kernels;
  private final List<DeviceBuffer> buffers = new ArrayList<>();
  private final int outputs;
  private final Positions all;
  private final Precision precision;
  private final long curvatures;
  private final Struct offered;
  private final long termPositions;
  private final long termWeights;
  private final long blockSums;
  private final Scaling scaling;

  /** Only curvature reads these, so a block of a stream often needs no copy. */
  private final IdentityHashMap<double[], Long> columnArrays = new IdentityHashMap<>();

  /** RowState of the kernels. */
  final Struct struct;

  final long norms;

  RowState(Device device, GlmProblem problem, Positions all) {
    this.device = device;
    this.all = all;
    kernels = device.kernels(KERNELS);
    outputs = problem.outputs();
    long rows = all.count();
    long entries = rows * outputs;
    boolean compact = isCompact(problem, all.count(), device.card());
    precision = compact ? Precision.FLOAT32 : Precision.FLOAT64;
    curvatures = zeros(entries * precision.bytes());
    struct =
        Struct.of(
            shareOf(problem.labels()),
            shareOf(problem.weights()),
            shareOf(problem.offsets()),
            compact ? Struct.NULL : curvatures,
            compact ? curvatures : Struct.NULL,
            (long) outputs);
    offered =
        compact
            ? Struct.of(Struct.NULL, zeros(entries * Short.BYTES))
            : Struct.of(zeros(entries * Float.BYTES), Struct.NULL);
    scaling = problem.scaling();
    norms = zeros(rows * Float.BYTES);
    termPositions = zeros(rows * Integer.BYTES);
    termWeights = zeros(rows * Double.BYTES);
    blockSums = zeros(2L * device.blocksFor(Integer.MAX_VALUE) * Double.BYTES);
  }

  /**
   * Whether a row takes 6 bytes for each class, not 12, because those would fill a quarter of the
   * card. Only curvature is read from them, never the loss or the gradient.
   */
  static boolean isCompact(GlmProblem problem, int rows, Card card) {
    return GemmPasses.suit(problem) && 12L * rows * problem.outputs() > card.bytes() / 4;
  }

  private long shareOf(@Nullable double[] values) {
    if (values == null) {
      return Struct.NULL;
    }
    long address = own(device.memory().allocate((long) all.count() * Double.BYTES));
    Staging.Upload upload = device.uploadTo(address);
    upload.put(values, all.firstRow(), all.firstRow() + all.count(), Precision.FLOAT64);
    upload.finish();
    return address;
  }

  /** Scaling of the kernels. */
  Struct scaling() {
    return Struct.of(copyOf(scaling.centers()), copyOf(scaling.scales()));
  }

  long normWeights() {
    return copyOf(scaling.normWeights());
  }

  private long copyOf(double[] values) {
    return columnArrays.computeIfAbsent(values, array -> own(device.memory().copyOf(array)));
  }

  private long zeros(long bytes) {
    return own(device.memory().zeros(bytes));
  }

  private long own(DeviceBuffer buffer) {
    buffers.add(buffer);
    return buffer.address();
  }

  /** Notes that the curvature of some outputs is going into a Hessian. */
  void offer(Positions rows, int firstOutput, int count) {
    int blocks = device.blocksFor((long) rows.count() * count);
    kernels.launch("noteOffered", blocks, rows.struct(), struct, firstOutput, count, offered);
  }

  /** Sums the importance that shares the budget of the selections to come. It needs the norms. */
  void sumImportance(Positions rows, Term term, long total) {
    int blocks = device.blocksFor(rows.count());
    kernels.launch("sumImportance", blocks, rows.struct(), struct, term.struct(), norms, blockSums);
    MatrixKernels.sumSlices(
        device, new DeviceMatrix(blockSums, 1, Precision.FLOAT64), blocks, 1, total);
  }

  /** Every row's term, valid until the next selection. */
  Terms selectAll(Positions rows, Term term) {
    int blocks = device.blocksFor(rows.count());
    kernels.launch(
        "listEveryTerm", blocks, rows.struct(), struct, term.struct(), termPositions, termWeights);
    return new Terms(termPositions, termWeights, rows.count());
  }

  /**
   * Gives {@code use} each of some kinds of term, by its place in the list, with the rows that are
   * kept for it, unless there are none.
   *
   * @param importance the address of each kind's total importance
   */
  void select(
      Positions rows,
      ImportanceSampling sampling,
      List<Term> kinds,
      IntToLongFunction importance,
      ObjIntConsumer<Terms> use) {
    for (int first = 0; first < kinds.size(); first += TERMS_AT_ONCE) {
      int end = Math.min(kinds.size(), first + TERMS_AT_ONCE);
      if (sampling.keepsAll()) {
        IntStream.range(first, end).forEach(k -> use.accept(selectAll(rows, kinds.get(k)), k));
        continue;
      }
      int blocks = device.blocksFor(rows.count());
      long totalBytes = (long) (end - first) * Integer.BYTES;
      long totals = device.memory().scratch(DeviceMemory.Scratch.COUNTS, totalBytes * (1 + blocks));
      device.clear(totals, totalBytes);
      List<Struct> arguments = new ArrayList<>();
      for (int k = first; k < end; k++) {
        Struct rule =
            Struct.of(
                norms,
                importance.applyAsLong(k),
                sampling.budget(),
                sampling.seed(),
                (long) all.firstRow());
        long blockCounts = totals + totalBytes + (long) (k - first) * blocks * Integer.BYTES;
        // Both kernels begin with these, and a struct of them is packed as they would be.
        arguments.add(Struct.of(rows.struct(), struct, kinds.get(k).struct(), rule, blockCounts));
        kernels.launch(
            "countKeptTerms",
            blocks,
            arguments.get(k - first),
            totals + (long) (k - first) * Integer.BYTES);
      }
      int[] counts = device.downloadInts(totals, end - first);
      for (int k = first; k < end; k++) {
        if (counts[k - first] > 0) {
          kernels.launch(
              "listKeptTerms", blocks, arguments.get(k - first), termPositions, termWeights);
          use.accept(new Terms(termPositions, termWeights, counts[k - first]), k);
        }
      }
    }
  }

  /** Copies every row's weight to the host, and notes that it is going into a Hessian. */
  double[] readCurvatures() {
    double[] weights = new double[all.count()];
    offer(all, 0, 1);
    device.download(
        selectAll(all, new Term(0, 0)).weights(), Precision.FLOAT64, weights, weights.length);
    return weights;
  }

  /** Copies these rows' probabilities to their places in arrays by class and row. */
  void readProbabilities(double[][] into) {
    int rowsAtOnce = Math.max(1, DOWNLOADED / outputs);
    double[] part = new double[Math.min(rowsAtOnce, all.count()) * outputs];
    for (int first = 0; first < all.count(); first += rowsAtOnce) {
      int count = Math.min(rowsAtOnce, all.count() - first);
      long address = curvatures + (long) first * outputs * precision.bytes();
      device.download(address, precision, part, count * outputs);
      for (int k = 0; k < outputs; k++) {
        for (int i = 0; i < count; i++) {
          // Float32 holds a probability above a half as p − 1.
          double stored = part[i * outputs + k];
          into[k][all.firstRow() + first + i] = stored < 0 ? 1 + stored : stored;
        }
      }
    }
  }

  /** Queues Σ |h − h₀|, Σ h and the largest h₀ / h, and gives their address. */
  long measureDrift() {
    int blocks = device.blocksFor((long) all.count() * outputs);
    DeviceMatrix partial = new DeviceMatrix(blockSums, 2, Precision.FLOAT64);
    long totals =
        device.memory().scratch(DeviceMemory.Scratch.TOTALS, (long) DRIFT_SUMS * Double.BYTES);
    long overstatement = totals + 2L * Double.BYTES;
    device.clear(overstatement, Double.BYTES);
    kernels.launch(
        "measureDrift", blocks, struct, (long) all.count(), offered, partial, overstatement);
    MatrixKernels.sumSlices(device, partial, blocks, 2, totals);
    return totals;
  }

  @Override
  public void close() {
    buffers.forEach(DeviceBuffer::close);
  }
}
