package org.incnewton.io.internal.model;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.incnewton.GlmModel;

/**
 * A large model's coefficients as their bytes in Base64, which is half the size of their digits and
 * far quicker to write and read. They come in runs, so that no one text is long.
 */
final class PackedNumbers {
  /** Smaller models stay readable. */
  private static final int FEWEST_NON_ZEROS = 100_000;

  private static final int RUN = 1 << 15;

  private PackedNumbers() {}

  /** Where most coefficients are 0, their digits are the shorter form. */
  static boolean suits(GlmModel model) {
    long all = (long) model.columns() * model.outputs();
    long nonZeros = 0;
    for (int output = 0; all >= FEWEST_NON_ZEROS && output < model.outputs(); output++) {
      for (double value : model.coefficients(output)) {
        nonZeros += value == 0 ? 0 : 1;
      }
    }
    return nonZeros >= FEWEST_NON_ZEROS && 3 * nonZeros > all;
  }

  static List<String> pack(double[] numbers) {
    List<String> runs = new ArrayList<>();
    for (int from = 0; from < numbers.length; from += RUN) {
      int count = Math.min(RUN, numbers.length - from);
      ByteBuffer bytes = ByteBuffer.allocate(Double.BYTES * count).order(ByteOrder.LITTLE_ENDIAN);
      bytes.asDoubleBuffer().put(numbers, from, count);
      runs.add(Base64.getEncoder().encodeToString(bytes.array()));
    }
    return runs;
  }

  /** The field holds a list of runs for each row of the result. */
  static double[][] unpack(JsonObject json, String field) {
    try {
      return json.list(field).stream().map(PackedNumbers::unpack).toArray(double[][]::new);
    } catch (IllegalArgumentException notPacked) {
      throw JsonObject.wrong(field, "lists of finite numbers in Base64");
    }
  }

  private static double[] unpack(Object row) {
    if (!(row instanceof List<?> runs)) {
      throw new IllegalArgumentException();
    }
    List<byte[]> decoded =
        runs.stream().map(run -> Base64.getDecoder().decode(run.toString())).toList();
    DoubleBuffer numbers =
        DoubleBuffer.allocate(decoded.stream().mapToInt(run -> run.length / Double.BYTES).sum());
    decoded.forEach(
        run -> numbers.put(ByteBuffer.wrap(run).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer()));
    if (decoded.stream().anyMatch(run -> run.length % Double.BYTES != 0)
        || !Arrays.stream(numbers.array()).allMatch(Double::isFinite)) {
      throw new IllegalArgumentException();
    }
    return numbers.array();
  }
}
