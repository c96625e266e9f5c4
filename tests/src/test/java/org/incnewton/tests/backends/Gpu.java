package org.incnewton.tests.backends;

import org.incnewton.internal.cuda.CudaBackend;
import org.incnewton.internal.cuda.CudaProvider;

/**
 * The GPU that tests use: the real one where INCNEWTON_TEST_GPU gives its number, and otherwise the
 * emulator. A class that uses it needs {@code @Tag(Gpu.TAG)}, which puts it in a JVM of its own.
 */
public final class Gpu {
  public static final String TAG = "device";

  private static final String REAL = System.getenv("INCNEWTON_TEST_GPU");

  private Gpu() {}

  static boolean isReal() {
    return REAL != null;
  }

  /** Makes the GPU ready, and gives its number. */
  public static int number() {
    if (isReal()) {
      return Integer.parseInt(REAL);
    }
    Emulator.install();
    return 0;
  }

  public static CudaBackend open() {
    return (CudaBackend) new CudaProvider().open(number());
  }
}
