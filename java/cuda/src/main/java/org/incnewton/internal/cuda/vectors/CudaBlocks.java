package org.incnewton.internal.cuda.vectors;

import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.driver.Staging;
import org.incnewton.internal.cuda.matrix.CudaCurvature;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.vector.Vector;

/**
 * {@link CurvatureBlocks} on a GPU. Several blocks are factored and solved as one batch, and a
 * vector that is on the device stays there.
 */
public final class CudaBlocks extends CurvatureBlocks {
  private final Device device;
  private final List<CudaCurvature> blocks;
  private final Precision precision;
  private final int side;
  private final int length;

  /** A vector in the blocks' precision, its largest entry, and the addresses that a batch takes. */
  private final DeviceBuffer sides;

  private final DeviceBuffer largest;
  private final DeviceBuffer addresses;
  private List<Long> factors = List.of();

  public CudaBlocks(Device device, List<CudaCurvature> blocks, Precision precision) {
    super(blocks);
    this.device = device;
    this.blocks = blocks;
    this.precision = precision;
    side = blocks.get(0).dimension();
    length = side * blocks.size();
    sides = device.memory().allocate((long) length * precision.bytes());
    largest = device.memory().allocate(Double.BYTES);
    addresses = device.memory().allocate(2L * blocks.size() * Long.BYTES);
  }

  public List<DeviceMatrix> hessians() {
    return blocks.stream().map(CudaCurvature::hessian).toList();
  }

  private long vectorSpace() {
    return device.memory().scratch(DeviceMemory.Scratch.VECTOR, (long) length * Double.BYTES);
  }

  private long partOf(long vector, int block) {
    return vector + (long) block * side * Double.BYTES;
  }

  @Override
  public void diagonal(double[] diagonal) {
    readDiagonals(hessians(), diagonal);
  }

  private void readDiagonals(List<DeviceMatrix> matrices, double[] diagonal) {
    long vector = vectorSpace();
    for (int k = 0; k < blocks.size(); k++) {
      MatrixKernels.copyDiagonal(device, matrices.get(k), side, partOf(vector, k));
    }
    device.download(vector, Precision.FLOAT64, diagonal, length);
  }

  @Override
  public boolean factor(double[] shift) {
    if (blocks.size() == 1) {
      return super.factor(shift);
    }
    List<DeviceMatrix> uppers = blocks.stream().map(CudaCurvature::upper).toList();
    long shifts = vectorSpace();
    device.upload(shift, Precision.FLOAT64, shifts);
    for (int k = 0; k < blocks.size(); k++) {
      blocks.get(k).startFactor(partOf(shifts, k));
    }
    int[] failures = device.solver().choleskyOfEach(batch(), uppers.get(0), side, blocks.size());
    // cuSOLVER does not promise to stop at a pivot that is infinite or NaN.
    double[] pivots = new double[length];
    readDiagonals(uppers, pivots);
    // The batched routine is reported to fail on large, badly conditioned blocks that the plain one
    // can factor, so only the plain one may refuse a block.
    for (int k = 0; k < blocks.size(); k++) {
      int from = k * side;
      boolean sound =
          failures[k] == 0
              && Arrays.stream(pivots, from, from + side)
                  .allMatch(pivot -> pivot > 0 && pivot < Double.POSITIVE_INFINITY);
      if (!sound
          && blocks.get(k).factor(Arrays.copyOfRange(shift, from, from + side))
              != Curvature.FACTORED) {
        return false;
      }
    }
    return true;
  }

  /** The address of the factors' addresses, which those of the parts of {@link #sides} follow. */
  private long batch() {
    List<Long> current = blocks.stream().map(block -> block.upper().address()).toList();
    if (!current.equals(factors)) {
      Staging.Upload upload = device.uploadTo(addresses.address());
      current.forEach(address -> upload.room().putLong(address));
      for (long k = 0; k < blocks.size(); k++) {
        upload.room().putLong(sides.address() + k * side * precision.bytes());
      }
      upload.finish();
      factors = current;
    }
    return addresses.address();
  }

  @Override
  public void solve(Vector vector) {
    if (vector instanceof DeviceVector resident) {
      resident.change(this::solve);
      return;
    }
    long address = vectorSpace();
    device.upload(vector.read(), Precision.FLOAT64, address);
    solve(address);
    device.download(address, Precision.FLOAT64, vector.edit(), length);
  }

  private void solve(long vector) {
    if (precision == Precision.FLOAT64) {
      device.copy(vector, sides.address(), (long) length * Double.BYTES);
      solveSides();
      device.copy(sides.address(), vector, (long) length * Double.BYTES);
      return;
    }
    KernelModule kernels = device.kernels(DeviceVectors.KERNELS);
    int grid = device.blocksFor(length);
    device.clear(largest.address(), Double.BYTES);
    kernels.launch("findLargest", grid, vector, length, largest);
    kernels.launch("toFloats", grid, vector, largest, sides, length);
    solveSides();
    kernels.launch("fromFloats", grid, vector, largest, sides, length);
  }

  private void solveSides() {
    DeviceMatrix first = blocks.get(0).upper();
    if (blocks.size() == 1) {
      device.solver().solve(first, side, sides.address());
    } else {
      long batch = batch();
      device
          .solver()
          .solveEach(batch, first, side, batch + (long) blocks.size() * Long.BYTES, blocks.size());
    }
  }

  @Override
  public void close() {
    super.close();
    Stream.of(sides, largest, addresses).forEach(DeviceBuffer::close);
  }
}
