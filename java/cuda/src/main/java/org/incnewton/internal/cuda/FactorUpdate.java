package org.incnewton.internal.cuda;

import org.incnewton.internal.spi.Precision;

/** The rank-k update UᵀU += ZᵀZ in float64, by the kernels of factor_update.cu or by a QR. */
public final class FactorUpdate {
  static final KernelSource KERNELS = KernelSource.file("factor_update.cu");

  /** kPanel and kChunk in factor_update.cu. */
  private static final int PANEL = 32;

  private static final int CHUNK = 16;

  /**
   * The kernels take rows a chunk at a time. A QR of U stacked on Z takes them all at once, but
   * wastes 4n³/3 operations on the zeros under U.
   */
  private static final int ROWS_WORTH_A_QR = 256;

  /** The QR counts its entries and its workspace in 32 bits. */
  private static final long MOST_QR_ENTRIES = 1 << 30;

  /** Transposed in factor_update.cu. */
  private enum Part {
    WHOLE,
    UPPER_TRIANGLE,
    FACTOR_OF_QR
  }

  private final Device device;
  private final Kernels kernels;
  private final DeviceMatrix factor;
  private final int n;

  FactorUpdate(Device device, DeviceMatrix factor, int n) {
    this.device = device;
    this.factor = factor;
    this.n = n;
    kernels = device.kernels(KERNELS);
  }

  /** Folds in the first {@code count} rows, each of length n, and leaves them undefined. */
  public void fold(DeviceMatrix rows, int count) {
    long pitch = DeviceMatrix.alignedPitch((long) n + count);
    if (count >= Math.max(ROWS_WORTH_A_QR, n / 16)
        && n * pitch < MOST_QR_ENTRIES
        && device.memory().canSpare(DeviceMemory.Scratch.STACK, n * pitch * Double.BYTES)) {
      foldByQr(rows, count, pitch);
    } else if (count > 0) {
      foldByPanels(rows, count);
    }
  }

  private void foldByPanels(DeviceMatrix rows, int count) {
    long chunks = ((long) count + CHUNK - 1) / CHUNK;
    long taus =
        device.memory().scratch(DeviceMemory.Scratch.REFLECTIONS, chunks * PANEL * Double.BYTES);
    for (int panel = 0; panel < n; panel += PANEL) {
      kernels.launchShaped("findReflections", 1, PANEL, factor, n, rows, count, panel, taus);
      int later = n - panel - PANEL;
      if (later > 0) {
        int blocks = (later + Kernels.BLOCK - 1) / Kernels.BLOCK;
        kernels.launch("applyReflections", blocks, factor, n, rows, count, panel, taus);
      }
    }
  }

  private void foldByQr(DeviceMatrix rows, int count, long pitch) {
    DeviceMemory memory = device.memory();
    DeviceMatrix stack = memory.scratch(DeviceMemory.Scratch.STACK, n, pitch, Precision.FLOAT64);
    long taus = memory.scratch(DeviceMemory.Scratch.REFLECTIONS, (long) n * Double.BYTES);
    transpose(factor, n, stack, Part.UPPER_TRIANGLE);
    transpose(rows, count, stack.from(0, n), Part.WHOLE);
    device.solver().qr(stack, n + count, n, taus);
    transpose(stack, n, factor, Part.FACTOR_OF_QR);
  }

  private void transpose(DeviceMatrix from, int rows, DeviceMatrix to, Part part) {
    int blocks = device.blocksFor((long) rows * n, (long) Kernels.WARP * Kernels.WARP);
    kernels.launch("transpose", blocks, from, rows, n, to, part.ordinal());
  }
}
