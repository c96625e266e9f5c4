package org.incnewton.internal.cuda.columns;

import java.util.Arrays;
import java.util.BitSet;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.spi.Precision;

/**
 * Copies of some columns on one device, by coordinate. Each is a row of one matrix, at a place
 * called its slot. A column keeps its slot while it is held, and a new one takes the first that is
 * free, so products can run over all the slots as a dense matrix.
 */
final class DeviceColumns implements AutoCloseable {
  /** Term of columns.cu. */
  enum Term {
    PRODUCT,
    ABSOLUTE_PRODUCT,
    WEIGHTED_SQUARE
  }

  /** The entries of a column that one warp sums. */
  private static final int STRETCH = 4096;

  final int rows;

  private final Device device;
  private final KernelModule kernels;
  private final ColumnSource source;
  private final GrowingMatrix copies;
  private final int[] slotOf;
  private final BitSet held = new BitSet();
  private final BitSet taken = new BitSet();

  /** Every slot below this has been written, if only with a column that is no longer held. */
  private int slots;

  DeviceColumns(Device device, ColumnSource source, int rows, int width) {
    this.device = device;
    this.source = source;
    this.rows = rows;
    kernels = device.kernels(CudaColumns.KERNELS);
    copies = new GrowingMatrix(device);
    slotOf = new int[width];
  }

  DeviceMatrix matrix() {
    return copies.matrix();
  }

  int slots() {
    return slots;
  }

  int count() {
    return held.cardinality();
  }

  int[] slotsOf(int[] coordinates) {
    return Arrays.stream(coordinates).map(at -> slotOf[at]).toArray();
  }

  /** Those that are not held. */
  int[] missing(int[] coordinates) {
    return Arrays.stream(coordinates).filter(at -> !held.get(at)).toArray();
  }

  /** Frees the slots of all others. */
  void retain(int[] coordinates) {
    BitSet others = (BitSet) held.clone();
    Arrays.stream(coordinates).forEach(others::clear);
    others.stream().forEach(at -> taken.clear(slotOf[at]));
    held.andNot(others);
  }

  /** Holds these as well. */
  void fetch(int[] coordinates) {
    int[] wanted = missing(coordinates);
    if (wanted.length == 0) {
      return;
    }
    for (int at : wanted) {
      slotOf[at] = taken.nextClearBit(0);
      taken.set(slotOf[at]);
      held.set(at);
    }
    slots = Math.max(slots, taken.length());
    copies.growTo(slots, rows);
    try (DeviceBuffer list = device.memory().copyOf(slotsOf(wanted))) {
      source.gather(
          Arrays.stream(wanted).map(at -> at - 1).toArray(),
          (part, from, to, firstRow, length) ->
              kernels.launch(
                  "placeRows",
                  device.blocksFor((long) (to - from) * length),
                  part,
                  list.address() + (long) from * Integer.BYTES,
                  to - from,
                  length,
                  matrix().from(0, firstRow)));
    }
  }

  /** For each of these coordinates, the sum of a term of its column and a value for each row. */
  double[] sum(Term term, int[] coordinates, double[] byRow) {
    int count = coordinates.length;
    double[] sums = new double[count];
    if (count == 0) {
      return sums;
    }
    DeviceMemory memory = device.memory();
    int stretches = (rows - 1) / STRETCH + 1;
    try (DeviceBuffer list = memory.copyOf(slotsOf(coordinates));
        DeviceBuffer vector = memory.copyOf(byRow)) {
      DeviceMatrix parts =
          memory.scratch(DeviceMemory.Scratch.SLICES, stretches + 1L, count, Precision.FLOAT64);
      int blocks = device.blocksFor((long) count * stretches * KernelModule.WARP);
      kernels.launch(
          "sumColumns",
          blocks,
          matrix(),
          list,
          vector,
          count,
          rows,
          STRETCH,
          term.ordinal(),
          parts);
      long totals = parts.address();
      if (stretches > 1) {
        totals = parts.from(stretches, 0).address();
        MatrixKernels.sumSlices(device, parts, stretches, count, totals);
      }
      device.download(totals, Precision.FLOAT64, sums, count);
    }
    return sums;
  }

  @Override
  public void close() {
    copies.close();
  }
}
