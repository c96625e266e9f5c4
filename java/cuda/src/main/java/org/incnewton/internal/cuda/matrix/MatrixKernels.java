package org.incnewton.internal.cuda.matrix;

import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.loading.KernelSource;

/** The kernels of matrix.cu that more than a Hessian's own class needs. */
public final class MatrixKernels {
  public static final KernelSource SOURCE = KernelSource.file("matrix.cu");

  private MatrixKernels() {}

  /** Queues the sum of the first {@code count} rows of a float64 matrix, in a fixed order. */
  public static void sumSlices(
      Device device, DeviceMatrix slices, int count, long length, long totals) {
    device
        .kernels(SOURCE)
        .launch(
            "sumSlices",
            device.blocksFor(length, KernelModule.WARP),
            slices,
            count,
            length,
            totals);
  }

  /**
   * Adds the sum B of some copies of a triangle, which lie one below the other, to H as (eₐ −
   * e_b)(eₐ − e_b)ᵀ ⊗ B, or for a = b to that diagonal block alone.
   */
  public static void addBlock(
      Device device,
      DeviceMatrix copies,
      int count,
      int width,
      int a,
      int b,
      DeviceMatrix hessian) {
    String name = "addBlock" + copies.bits() + "To" + hessian.bits();
    device
        .kernels(SOURCE)
        .launch(name, device.blocksFor(width, 1), hessian, copies, count, width, a, b);
  }

  /** Queues the copy of an n × n matrix's diagonal to a vector of doubles. */
  public static void copyDiagonal(Device device, DeviceMatrix matrix, int n, long vector) {
    device
        .kernels(SOURCE)
        .launch("readDiagonal" + matrix.bits(), device.blocksFor(n), matrix, n, vector);
  }

  /** Adds a band to the rows from {@code first} on of an n × n triangle. */
  static void addBand(
      Device device, DeviceMatrix band, int first, int rows, int n, DeviceMatrix sum) {
    String name = "addBand" + band.bits() + "To" + sum.bits();
    device.kernels(SOURCE).launch(name, device.blocksFor(rows, 1), sum, n, band, first, rows);
  }

  /** Adds an n × n triangle on another device to one on this, a band at a time. */
  public static void addFrom(
      Device source, DeviceMatrix addend, int n, Device device, DeviceMatrix sum) {
    int most = device.memory().rowsAtOnce(n, addend.bytes(1));
    DeviceMatrix band =
        device
            .memory()
            .scratch(DeviceMemory.Scratch.RECEIVED, most, addend.pitch(), addend.precision());
    for (int first = 0; first < n; first += most) {
      int rows = Math.min(most, n - first);
      device.receive(source, addend.from(first, 0).address(), band.address(), band.bytes(rows));
      addBand(device, band, first, rows, n, sum);
    }
  }
}
