package org.incnewton.internal.cuda.sums;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.spi.Precision;

/**
 * A scatter that needs no atomic additions, and so gives the same bits each run. The host sorts the
 * entries by target once, and a team of lanes then gathers each target's sum. A target with many
 * entries is summed in pieces, which a further stage adds up, so one common level leaves no
 * multiprocessor idle.
 */
final class SegmentedSum {
  private static final int LONGEST_PIECE = 256;

  private final SumDevice gpu;
  private final Struct segments;
  private final int pieces;
  private final int team;
  private final long targets;
  private final @Nullable SegmentedSum nextStage;

  /** Entry e is member e, and goes to targets[e]. */
  static SegmentedSum of(SumDevice gpu, int[] targets) {
    return of(gpu, targets, null, null);
  }

  /**
   * Entry e adds weights[e] times the value of members[e] to targets[e].
   *
   * @param members in rising order; null if each entry is its own member
   * @param weights null for all 1
   */
  static SegmentedSum of(
      SumDevice gpu, int[] targets, @Nullable int[] members, @Nullable double[] weights) {
    int[] order = stableOrder(targets);
    return new SegmentedSum(
        gpu,
        Arrays.stream(order).map(entry -> targets[entry]).toArray(),
        members == null ? order : Arrays.stream(order).map(entry -> members[entry]).toArray(),
        weights == null
            ? null
            : Arrays.stream(order).mapToDouble(entry -> weights[entry]).toArray());
  }

  /** The members below {@code count} all go to target 0. */
  static SegmentedSum total(SumDevice gpu, int count) {
    return new SegmentedSum(gpu, new int[count], null, null);
  }

  /** The entries by rising key, and in their own order where keys are equal. */
  static int[] stableOrder(int[] keys) {
    int[] next = new int[Arrays.stream(keys).max().orElse(0) + 2];
    for (int key : keys) {
      next[key + 1]++;
    }
    Arrays.parallelPrefix(next, Integer::sum);
    int[] order = new int[keys.length];
    for (int entry = 0; entry < keys.length; entry++) {
      order[next[keys[entry]]++] = entry;
    }
    return order;
  }

  private SegmentedSum(
      SumDevice gpu, int[] sortedTargets, @Nullable int[] members, @Nullable double[] weights) {
    this.gpu = gpu;
    int[] starts = cutIntoPieces(sortedTargets);
    pieces = starts.length - 1;
    int[] targetOfPiece = Arrays.stream(starts, 0, pieces).map(at -> sortedTargets[at]).toArray();
    boolean split =
        IntStream.range(1, pieces).anyMatch(k -> targetOfPiece[k] == targetOfPiece[k - 1]);
    segments = Struct.of(gpu.hold(starts), gpu.hold(members), gpu.hold(weights), (long) pieces);
    team = SumDevice.teamFor(sortedTargets.length / Math.max(1.0, pieces));
    targets = split ? Struct.NULL : gpu.hold(targetOfPiece);
    nextStage = split ? new SegmentedSum(gpu, targetOfPiece, null, null) : null;
  }

  /** Where each piece starts, and then the number of entries. */
  private static int[] cutIntoPieces(int[] sortedTargets) {
    IntStream.Builder starts = IntStream.builder();
    for (int at = 0, start = 0; at < sortedTargets.length; at++) {
      if (at == 0 || sortedTargets[at] != sortedTargets[start] || at - start == LONGEST_PIECE) {
        start = at;
        starts.add(start);
      }
    }
    return starts.add(sortedTargets.length).build().toArray();
  }

  /** Adds scale × the members' values, from a vector that has an entry for every member. */
  void add(long values, Range members, double scale, long sums) {
    add(SumDevice.entry(values, members.from()), 1, members, false, scale, sums);
  }

  /**
   * The same for rows of values, each of which goes to a row of the sums.
   *
   * @param rows {@code width} values for each member in the range, and none for the others
   * @param squared whether the weights are squared
   */
  void add(long rows, int width, Range members, boolean squared, double scale, long sums) {
    if (nextStage == null) {
      launch(rows, width, members, squared, scale, sums);
      return;
    }
    try (DeviceBuffer partial = gpu.temporary((long) pieces * width)) {
      launch(rows, width, members, squared, scale, partial.address());
      nextStage.add(partial.address(), width, new Range(0, pieces), false, 1, sums);
    }
  }

  private void launch(
      long rows, int width, Range members, boolean squared, double scale, long sums) {
    // Across a wide row, neighbouring threads already read neighbouring values.
    int lanes = width == 1 ? team : 1;
    gpu.launch(
        "sumSegments",
        (long) pieces * width * lanes,
        segments,
        members.from(),
        members.to(),
        new DeviceMatrix(rows, width, Precision.FLOAT64),
        width,
        lanes,
        squared ? 1 : 0,
        scale,
        targets,
        sums);
  }
}
