package org.incnewton.internal.cpu.kernel;

import java.util.function.Supplier;

/**
 * One set of kernels, scalar or vector, and the reason for it.
 *
 * @param rows makes the row kernels for one thread
 * @param floatRows the same for rows of floats
 */
public record Kernels(
    String name,
    String reason,
    Supplier<RowKernels> rows,
    Supplier<FloatKernels> floatRows,
    TileKernels<float[]> floats,
    TileKernels<double[]> doubles) {

  /** The fastest that this JVM can run. */
  public static final Kernels BEST = choose();

  public static Kernels scalar(String reason) {
    return new Kernels(
        "cpu-scalar",
        reason,
        ScalarRowKernels::new,
        ScalarFloatKernels::new,
        new ScalarFloatTiles(),
        new ScalarDoubleTiles());
  }

  private static Kernels choose() {
    if (!hasVectorApi()) {
      String reason =
          "scalar kernels, which are several times slower: start Java with"
              + " --add-modules jdk.incubator.vector";
      System.getLogger("org.incnewton")
          .log(System.Logger.Level.WARNING, "incnewton uses " + reason);
      return scalar(reason);
    }
    return Vectors.kernels();
  }

  /** Looks for a class, because the command adds the module outside the boot layer. */
  private static boolean hasVectorApi() {
    try {
      ClassLoader loader = Kernels.class.getClassLoader();
      Class<?> vector = Class.forName("jdk.incubator.vector.Vector", false, loader);
      Kernels.class.getModule().addReads(vector.getModule());
      return true;
    } catch (ClassNotFoundException absent) {
      return false;
    }
  }

  /** A class of its own, so that nothing refers to the Vector API unless its module is there. */
  private static final class Vectors {
    static Kernels kernels() {
      int bits = VectorRowKernels.BITS;
      if (bits < 128 || !Jit.hasFusedMultiplyAdd(bits)) {
        return scalar("scalar kernels, because this JVM has no vector fused multiply-add");
      } else if (!Jit.optimises()) {
        return scalar("scalar kernels, because this JVM runs without its optimising compiler, C2");
      }
      return new Kernels(
          "cpu-simd",
          bits + "-bit vector kernels",
          VectorRowKernels::new,
          VectorFloatKernels::new,
          new VectorFloatTiles(),
          new VectorDoubleTiles());
    }
  }
}
