package org.incnewton.internal.cpu.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Optional;

/** What this JVM's compiler can do, as far as its options show. */
public final class Jit {
  /** Java emulates a missing instruction with BigDecimal, a thousand times more slowly. */
  private static final boolean SURELY_FUSES = option("UseFMA").equals(Optional.of("true"));

  /** Clears the lower 27 bits of a double, so that products of the parts are all but exact. */
  private static final long UPPER_HALF = -1L << 27;

  private Jit() {}

  /** Where the JVM does not say, processors with vectors of 256 bits are taken to have it. */
  static boolean hasFusedMultiplyAdd(int vectorBits) {
    return SURELY_FUSES || (option("UseFMA").isEmpty() && vectorBits >= 256);
  }

  /** Only the optimising compiler turns the Vector API's objects into instructions. */
  static boolean optimises() {
    String mode = System.getProperty("java.vm.info", "");
    boolean stopsEarly =
        option("TieredCompilation").equals(Optional.of("true"))
            && !option("TieredStopAtLevel").equals(Optional.of("4"));
    return !stopsEarly && !mode.contains("interpreted mode") && !mode.contains("emulated-client");
  }

  /** a × b + c, rounded once wherever there are vector kernels, since they do so. */
  static double fma(double a, double b, double c) {
    return Fusion.USED ? Math.fma(a, b, c) : a * b + c;
  }

  static float fma(float a, float b, float c) {
    return Fusion.USED ? Math.fma(a, b, c) : a * b + c;
  }

  /** A class of its own, because choosing the kernels needs this one. */
  private static final class Fusion {
    static final boolean USED = SURELY_FUSES || Kernels.VECTOR != null;
  }

  /** What this thread has allocated so far; negative if the JVM does not say. */
  static long allocatedBytes() {
    try {
      return Threads.BEAN.getCurrentThreadAllocatedBytes();
    } catch (RuntimeException | LinkageError cannotTell) {
      return -1;
    }
  }

  /** It is slow to look up, and a runtime may lack it. */
  private static final class Threads {
    static final ThreadMXBean BEAN = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  }

  /** What rounding took from {@code product}, which is a × b. */
  public static double productError(double a, double b, double product) {
    if (SURELY_FUSES) {
      return Math.fma(a, b, -product);
    }
    double aHigh = Double.longBitsToDouble(Double.doubleToRawLongBits(a) & UPPER_HALF);
    double bHigh = Double.longBitsToDouble(Double.doubleToRawLongBits(b) & UPPER_HALF);
    double aLow = a - aHigh;
    double bLow = b - bHigh;
    return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
  }

  /** Empty on a JVM other than HotSpot, or on a runtime without jdk.management. */
  private static Optional<String> option(String name) {
    try {
      return Optional.of(
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class)
              .getVMOption(name)
              .getValue());
    } catch (RuntimeException | LinkageError cannotTell) {
      return Optional.empty();
    }
  }
}
