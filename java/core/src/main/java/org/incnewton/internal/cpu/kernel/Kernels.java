package org.incnewton.internal.cpu.kernel;

import java.util.function.Supplier;
import org.incnewton.internal.Nullable;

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

  /** Why there are no vector kernels; null if there are. */
  private static final @Nullable String OBSTACLE = obstacle();

  /** The vector kernels alone, which are slow until they are compiled. */
  public static final @Nullable Kernels VECTOR = OBSTACLE == null ? Vectors.alone() : null;

  /** The fastest that this JVM can run. */
  public static final Kernels BEST = OBSTACLE == null ? Vectors.tiered() : scalar(OBSTACLE);

  public static Kernels scalar(String reason) {
    return new Kernels(
        "cpu-scalar",
        reason,
        () -> new ScalarRowKernels(2),
        () -> new ScalarFloatKernels(4),
        new ScalarFloatTiles(),
        new ScalarDoubleTiles());
  }

  private static @Nullable String obstacle() {
    if (!hasVectorApi()) {
      String reason =
          "scalar kernels, which are several times slower: start Java with"
              + " --add-modules jdk.incubator.vector";
      System.getLogger("org.incnewton")
          .log(System.Logger.Level.WARNING, "incnewton uses " + reason);
      return reason;
    }
    return Vectors.obstacle();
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
    static @Nullable String obstacle() {
      int bits = VectorRowKernels.BITS;
      if (bits < 128 || !Jit.hasFusedMultiplyAdd(bits)) {
        return "scalar kernels, because this JVM has no vector fused multiply-add";
      } else if (!Jit.optimises()) {
        return "scalar kernels, because this JVM runs without its optimising compiler, C2";
      }
      return null;
    }

    static Kernels alone() {
      return new Kernels(
          "cpu-simd",
          VectorRowKernels.BITS + "-bit vector kernels",
          VectorRowKernels::new,
          VectorFloatKernels::new,
          new VectorFloatTiles(),
          new VectorDoubleTiles());
    }

    static Kernels tiered() {
      return new Kernels(
          "cpu-simd",
          VectorRowKernels.BITS + "-bit vector kernels",
          TieredRowKernels::new,
          TieredFloatKernels::new,
          new TieredFloatTiles(),
          new TieredDoubleTiles());
    }
  }
}
