package org.incnewton.internal.selfcheck;

import java.util.function.IntToDoubleFunction;
import org.incnewton.DeviceException;
import org.incnewton.internal.vector.Vectors;

/** Compares a device's numbers with the CPU's, wherever those are finite. */
final class Agreement {
  static final double EXACT = 1e-9;
  static final double FLOAT32 = 1e-4;

  /** A product of two numbers that each keep ten bits, rounded or cut, with as much to spare. */
  static final double TF32 = 0x1p-8;

  private Agreement() {}

  /** Allows every entry a share of the largest. */
  static void compare(String what, double[] found, double[] expected, double share) {
    double allowed = share * Vectors.largest(expected);
    compare(what, found, expected, j -> Double.isNaN(allowed) ? Double.POSITIVE_INFINITY : allowed);
  }

  static void compare(String what, double[] found, double[] expected, IntToDoubleFunction allowed) {
    for (int j = 0; j < expected.length; j++) {
      double error = Math.abs(found[j] - expected[j]);
      if (Double.isFinite(expected[j])
          && !(error <= allowed.applyAsDouble(j) + Double.MIN_NORMAL)) {
        throw new DeviceException(
            "the self-check failed: for "
                + what
                + " the GPU gave "
                + found[j]
                + " and the CPU "
                + expected[j]);
      }
    }
  }
}
