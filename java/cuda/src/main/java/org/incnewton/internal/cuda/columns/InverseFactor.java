package org.incnewton.internal.cuda.columns;

import static org.incnewton.internal.cuda.driver.Cublas.Operand.plain;
import static org.incnewton.internal.cuda.driver.Cublas.Operand.transposeOf;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.DeviceMemory.Scratch;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.LossCurvature;
import org.incnewton.internal.spi.Precision;

/**
 * {@link ColumnFactor} on a GPU: a matrix T with T Tᵀ = M⁻¹, as in Goldfarb and Idnani's active-set
 * method. It has a column for each member, and a row for each slot, which is 0 unless a member has
 * it.
 *
 * <p>A Cholesky factor would be solved with and updated one row after another. Here a solve is two
 * products, members enter by products, and one leaves by a single reflection. Only a solve waits.
 */
final class InverseFactor implements ColumnFactor, AutoCloseable {
  /** kMostEntering in columns.cu. */
  private static final int MOST_ENTERING = KernelModule.WARP;

  /**
   * The least pivot, as a share of the diagonal. A pivot p puts entries of 1/√p into T, whose
   * rounding must stay well below the next such pivot.
   */
  private static final double LEAST_PIVOT = 1e-8;

  private final Device device;
  private final KernelModule kernels;
  private final DeviceColumns columns;
  private final GrowingMatrix factor;

  /** One row, with the curvature of each of the problem's. */
  private final GrowingMatrix weights;

  /** By member. */
  private final List<Integer> slots = new ArrayList<>();

  /** The slots that T has rows for. */
  private int rows;

  InverseFactor(Device device, DeviceColumns columns) {
    this.device = device;
    this.columns = columns;
    kernels = device.kernels(CudaColumns.KERNELS);
    factor = new GrowingMatrix(device);
    weights = new GrowingMatrix(device);
  }

  @Override
  public int size() {
    return slots.size();
  }

  /** The rows are independent and have one output, so their curvature is its diagonal. */
  @Override
  public void reset(LossCurvature curvature) {
    slots.clear();
    weights.growTo(1, columns.rows);
    device.upload(curvature.diagonal()[0], Precision.FLOAT64, weights.matrix().address());
  }

  @Override
  public void append(int[] members, double[] shifts) {
    int[] entering = columns.slotsOf(Arrays.copyOfRange(members, size(), size() + shifts.length));
    rows = columns.slots();
    factor.growTo(rows, size() + entering.length);
    DeviceMemory memory = device.memory();
    int most = memory.rowsAtOnce(MOST_ENTERING, (long) columns.rows * Double.BYTES);
    try (DeviceBuffer slotList = memory.copyOf(entering);
        DeviceBuffer shiftList = memory.copyOf(shifts)) {
      for (int from = 0; from < entering.length; from += most) {
        int count = Math.min(most, entering.length - from);
        long ownSlots = slotList.address() + (long) from * Integer.BYTES;
        extend(
            products(ownSlots, count),
            ownSlots,
            shiftList.address() + (long) from * Double.BYTES,
            count);
        Arrays.stream(entering, from, from + count).forEach(slots::add);
      }
    }
  }

  /** C: each entering column's weighted products with the columns of all the slots. */
  private DeviceMatrix products(long entering, int count) {
    int length = columns.rows;
    DeviceMatrix weighted = scratch(Scratch.PANEL, count, length);
    int blocks = device.blocksFor((long) count * length);
    kernels.launch(
        "weighColumns",
        blocks,
        columns.matrix(),
        entering,
        weights.matrix().address(),
        count,
        length,
        weighted);
    DeviceMatrix products = scratch(Scratch.GRAM, count, rows);
    multiply(count, rows, length, 1, plain(weighted), transposeOf(columns.matrix()), products);
    return products;
  }

  /**
   * With V = C T and E the entering members' unit vectors, T gains the columns (E − T Vᵀ) L⁻ᵀ,
   * where L Lᵀ is their own block of M less V Vᵀ.
   */
  private void extend(DeviceMatrix products, long entering, long shifts, int count) {
    int size = size();
    DeviceMatrix old = factor.matrix();
    DeviceMatrix explained = scratch(Scratch.EXPANDED, rows + 2L * count, count);
    DeviceMatrix inverse = explained.from(count, 0);
    DeviceMatrix directions = inverse.from(count, 0);
    if (size == 0) {
      device.clear(explained.address(), explained.bytes(rows + 2L * count));
    } else {
      DeviceMatrix shares = scratch(Scratch.STACK, count, size);
      multiply(count, size, rows, 1, plain(products), plain(old), shares);
      multiply(count, count, size, 1, plain(shares), transposeOf(shares), explained);
      multiply(rows, count, size, -1, plain(old), transposeOf(shares), directions);
    }
    kernels.launchShaped(
        "invertEntering",
        1,
        MOST_ENTERING,
        products,
        explained,
        entering,
        shifts,
        LEAST_PIVOT,
        count,
        inverse,
        directions);
    multiply(rows, count, count, 1, plain(directions), transposeOf(inverse), old.from(0, size));
  }

  private DeviceMatrix scratch(Scratch use, long count, int length) {
    return device
        .memory()
        .scratch(use, count, DeviceMatrix.alignedPitch(length), Precision.FLOAT64);
  }

  private void multiply(
      int m, int n, int depth, int sign, Cublas.Operand a, Cublas.Operand b, DeviceMatrix product) {
    device.blas().multiply(new Cublas.Sizes(m, n, depth, 1), sign, a, b, 0, plain(product));
  }

  @Override
  public void remove(int place) {
    DeviceMatrix matrix = factor.matrix();
    int slot = slots.get(place);
    int blocks = device.blocksFor((long) rows * KernelModule.WARP);
    kernels.launch("reflectRows", blocks, matrix, rows, size(), slot);
    device.clear(matrix.from(slot, 0).address(), matrix.bytes(1));
    slots.remove(place);
  }

  @Override
  public void solve(double[] vector) {
    int size = size();
    if (size == 0) {
      return;
    }
    double[] bySlot = new double[rows];
    for (int i = 0; i < size; i++) {
      bySlot[slots.get(i)] = vector[i];
    }
    try (DeviceBuffer side = device.memory().copyOf(bySlot)) {
      long half = scratch(Scratch.STACK, 1, size).address();
      Cublas blas = device.blas();
      blas.multiplyVector(transposeOf(factor.matrix()), size, rows, side.address(), 0, half);
      blas.multiplyVector(plain(factor.matrix()), rows, size, half, 0, side.address());
      device.download(side.address(), Precision.FLOAT64, bySlot, rows);
    }
    for (int i = 0; i < size; i++) {
      vector[i] = bySlot[slots.get(i)];
    }
  }

  @Override
  public void close() {
    factor.close();
    weights.close();
  }
}
