package org.incnewton.internal.cuda.matrix;

import org.incnewton.internal.cuda.driver.Cublas;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.KernelModule;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.spi.Precision;

/** The rank-k update UᵀU += ZᵀZ in float64, by the panels of factor_update.cu or by a QR. */
public final class BlockedUpdate {
  public static final KernelSource KERNELS = KernelSource.file("factor_update.cu");

  /** kPanel and kChunk in factor_update.cu. */
  private static final int PANEL = 32;

  private static final int CHUNK = 16;

  /** A block of findReflections has a warp for each chunk of rows. */
  private static final int MOST_ROWS = CHUNK * KernelModule.BLOCK / KernelModule.WARP;

  /**
   * The panels take a few chunks of rows at a time. A QR of U stacked on Z takes them all at once,
   * but wastes 4n³/3 operations on the zeros under U.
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
  private final KernelModule kernels;
  private final DeviceMatrix factor;
  private final int n;

  BlockedUpdate(Device device, DeviceMatrix factor, int n) {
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
    } else {
      for (int first = 0; first < count; first += MOST_ROWS) {
        foldByPanels(rows.from(first, 0), Math.min(MOST_ROWS, count - first));
      }
    }
  }

  /** The same for rows that may be on another device. */
  public void foldFrom(Device source, DeviceMatrix rows, int count) {
    DeviceMatrix here = rows;
    if (source != device) {
      here =
          device
              .memory()
              .scratch(DeviceMemory.Scratch.RECEIVED, count, rows.pitch(), rows.precision());
      device.receive(source, rows.address(), here.address(), rows.bytes(count));
    }
    fold(here, count);
  }

  private void foldByPanels(DeviceMatrix rows, int count) {
    long pitch = DeviceMatrix.alignedPitch(Math.max(n, PANEL));
    DeviceMatrix products =
        device
            .memory()
            .scratch(DeviceMemory.Scratch.REFLECTIONS, 2L * PANEL, pitch, Precision.FLOAT64);
    long reflections = products.from(PANEL, 0).address();
    int threads = (count + CHUNK - 1) / CHUNK * KernelModule.WARP;
    for (int panel = 0; panel < n; panel += PANEL) {
      kernels.launchShaped(
          "findReflections", 1, threads, factor, n, rows, count, panel, reflections);
      int later = n - panel - PANEL;
      if (later > 0) {
        DeviceMatrix vectors = rows.from(0, panel);
        Cublas.Operand rest = Cublas.Operand.plain(rows.from(0, panel + PANEL));
        Cublas.Operand multiples = Cublas.Operand.plain(products);
        device
            .blas()
            .multiply(
                new Cublas.Sizes(PANEL, later, count, 1),
                1,
                Cublas.Operand.transposeOf(vectors),
                rest,
                0,
                multiples);
        kernels.launchShaped(
            "applyReflections",
            (later + KernelModule.WARP - 1) / KernelModule.WARP,
            KernelModule.WARP,
            factor.from(panel, panel + PANEL),
            later,
            products,
            reflections);
        device
            .blas()
            .multiply(
                new Cublas.Sizes(count, later, PANEL, 1),
                -1,
                Cublas.Operand.plain(vectors),
                multiples,
                1,
                rest);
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
    int blocks = device.blocksFor((long) rows * n, (long) KernelModule.WARP * KernelModule.WARP);
    kernels.launch("transpose", blocks, from, rows, n, to, part.ordinal());
  }
}
