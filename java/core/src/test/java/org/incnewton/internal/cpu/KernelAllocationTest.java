package org.incnewton.internal.cpu;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.incnewton.internal.cpu.kernel.FloatKernels;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.RowKernels;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.data.ColumnSums;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * A vector that the compiler cannot keep in a register becomes an object, which makes its kernel
 * several times slower and changes no result. So each kernel must come to allocate nothing in its
 * loops.
 */
class KernelAllocationTest {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  /** It takes every path of a kernel: unrolled, single vectors, and a row's end. */
  private static final int LENGTH = 299;

  private static final int DEPTH = 24;
  private static final int CALLS = 100;

  /**
   * Java 17 boxes a vector or two outside the loops of some kernels, which costs little. One in a
   * loop of these lengths comes to more than this.
   */
  private static final int MOST_BYTES_PER_CALL = 512;

  /** How long the compiler may take. Only a test that fails waits so long. */
  private static final long PATIENCE_NANOS = 60_000_000_000L;

  private final Map<String, Runnable> kernels = new LinkedHashMap<>();
  private Object kept;

  @BeforeEach
  void listTheKernels() {
    assumeTrue(Kernels.BEST.name().equals("cpu-simd"), Kernels.BEST.reason());
    listRowKernels(Kernels.VECTOR.rows().get());
    listFloatKernels(Kernels.VECTOR.floatRows().get());
    listTileKernels("float32 ", Kernels.VECTOR.floats());
    listTileKernels("float64 ", Kernels.VECTOR.doubles());
  }

  private void listRowKernels(RowKernels own) {
    double[][] rows = new double[7][LENGTH];
    float[][] floats = new float[7][LENGTH];
    double[][] byClass = new double[5][LENGTH];
    double[][] slopes = new double[5][LENGTH];
    double[] zeros = new double[LENGTH];
    double[] in = new double[2048];
    double[] out = new double[2048];
    ColumnSums sums = new ColumnSums(zeros);
    kernels.put("multiplyPanel", () -> own.multiplyPanel(rows, 0, 0, in, DEPTH, out));
    kernels.put("combineRows", () -> own.combineRows(slopes, 0, rows, 7, 0, out));
    kernels.put("multiplyColumns", () -> own.multiplyColumns(in, 0, 64, DEPTH, 35, out));
    kernels.put("addDots", () -> own.addDots(rows, 7, false, zeros, out));
    kernels.put("addDots of floats", () -> own.addDots(floats, 7, true, zeros, out));
    kernels.put("addGradient", () -> own.addGradient(floats, 7, in, zeros));
    kernels.put("dot", () -> out[0] = own.dot(zeros, in, LENGTH));
    kernels.put("addMargins", () -> own.addMargins(rows, 7, LENGTH, byClass, slopes));
    kernels.put("addGradients", () -> own.addGradients(rows, 7, LENGTH, slopes, byClass));
    kernels.put("addMoments", () -> own.addMoments(rows, 7, sums));
    kernels.put("squaredNorm", () -> out[0] = own.squaredNorm(rows[0], zeros, zeros));
    kernels.put("standardize", () -> own.standardize(rows[0], zeros, zeros, 1, out));
    kernels.put("narrow", () -> own.narrow(rows[0], zeros, zeros, floats[0]));
    kernels.put("widen", () -> own.widen(floats[0], zeros));
    kernels.put("reflect", () -> own.reflect(out, 0, in, DEPTH, zeros, 1));
  }

  private void listFloatKernels(FloatKernels own) {
    float[][] a = FloatKernels.allocate(5, LENGTH);
    float[][] b = FloatKernels.allocate(5, LENGTH);
    float[][] panels = new float[3][DEPTH * FloatKernels.WIDTH];
    kernels.put("float dot", () -> b[0][0] = own.dot(a[0], a[1]));
    kernels.put("float dots", () -> own.dots(a[0], a[1], a[2], b[0], 0));
    kernels.put("float addScaled", () -> own.addScaled(a[0], 1, b[0]));
    kernels.put("float addScaled twice", () -> own.addScaled(a[0], 1, b[0], 1, b[1]));
    kernels.put("float addMoments", () -> own.addMoments(a, a[4], b[0], b[1]));
    kernels.put("float rotate", () -> own.rotate(a[0], b[0], 1, 0));
    kernels.put("float addProduct", () -> own.addProduct(a, 5, 0, panels, DEPTH, b));
  }

  private <A> void listTileKernels(String kind, TileKernels<A> own) {
    A in = own.allocate(own.width() * own.width());
    A out = own.allocate(own.width() * own.width());
    double[] line = new double[own.width()];
    kernels.put(kind + "multiplyAdd", () -> own.multiplyAdd(in, 0, in, 0, DEPTH, 1, out, 0));
    kernels.put(kind + "storeLine", () -> own.storeLine(line, 0, out, 0));
    kernels.put(kind + "scaleLine", () -> own.scaleLine(out, 0, 1));
    kernels.put(kind + "addLine", () -> own.addLine(in, 0, 1, out, 0));
    kernels.put(kind + "combineLines", () -> own.combineLines(in, 0, DEPTH, in, 1, out, 0));
    kernels.put(kind + "addLineProducts", () -> own.addLineProducts(in, 0, in, 0, out));
  }

  private static boolean allocates(Runnable kernel) {
    long before = THREADS.getCurrentThreadAllocatedBytes();
    for (int call = 0; call < CALLS; call++) {
      kernel.run();
    }
    return THREADS.getCurrentThreadAllocatedBytes() - before > MOST_BYTES_PER_CALL * CALLS;
  }

  private void assertNoneAllocates() {
    long started = System.nanoTime();
    while (!kernels.isEmpty() && System.nanoTime() - started < PATIENCE_NANOS) {
      kernels.values().removeIf(kernel -> !allocates(kernel));
    }
    assertThat(kernels.keySet()).as("the kernels that still allocate").isEmpty();
  }

  @Test
  void theCountSeesAFewVectorsWorthOfObjects() {
    assertThat(allocates(() -> kept = new double[64])).isTrue();
    assertThat(kept).isNotNull();
  }

  @Test
  void theKernelsOfAPassAndOfAHessianAllocateNothing() {
    kernels.keySet().retainAll(Set.of("addDots", "addGradients", "float32 multiplyAdd"));
    assertThat(kernels).hasSize(3);
    assertNoneAllocates();
  }

  @Slow
  @Test
  void noKernelAllocates() {
    assertNoneAllocates();
  }
}
