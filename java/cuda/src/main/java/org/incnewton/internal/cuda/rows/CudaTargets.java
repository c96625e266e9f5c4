package org.incnewton.internal.cuda.rows;

import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.family.FormulaLoss;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.TargetProblem;
import org.incnewton.internal.spi.TargetWorkspace;

/** {@link TargetWorkspace} on GPUs. All searches go in step, with one launch for each trial. */
public final class CudaTargets implements TargetWorkspace {
  /** The doubles of a Move of targets.cu, and the place of its shift. */
  private static final int MOVE = 4;

  private static final int SHIFT = 3;

  /** The sums that tryMoves gives for each search. */
  private static final int SUMS = 6;

  private final DeviceGroup group;
  private final CudaWorkspace rows;
  private final List<TargetShard> shards;
  private final int width;
  private final int mostLines;

  /**
   * The workspace has a class for each slot or more. It serves for products, and closes with this.
   */
  public CudaTargets(DeviceGroup group, CudaWorkspace rows, TargetProblem problem) {
    this.group = group;
    this.rows = rows;
    width = problem.design().columns() + 1;
    mostLines = rows.outputs();
    shards = group.map(k -> new TargetShard(rows.shard(k), problem, mostLines));
  }

  /** Whether the kernels know the loss's true curvature, which the targets' proofs rely on. */
  public static boolean suit(TargetProblem problem) {
    return problem.loss() instanceof GlmLoss loss
        && loss.isDirect()
        && !(loss.family() instanceof FormulaLoss);
  }

  /** Whether every device has room for its share of the slots, beside the rows. */
  public static boolean fit(DeviceGroup group, CudaWorkspace rows) {
    long bytesPerRow = (long) TargetShard.MATRICES * rows.outputs() * Double.BYTES;
    return IntStream.range(0, group.size())
        .mapToObj(rows::shard)
        .allMatch(shard -> shard.device.memory().hasRoomFor(bytesPerRow * shard.data.all.count()));
  }

  @Override
  public void load(int slot, double[] labels) {
    shards.forEach(shard -> shard.load(slot, labels));
  }

  @Override
  public void step(List<? extends Search> searches, double[] products) {
    int count = searches.size();
    // Fewer would go to the kernels for few classes, which the rows were not planned for.
    int lines = Math.min(mostLines, Math.max(count, GemmPasses.MOST_FUSED_CLASSES + 1));
    double[] directions = new double[lines * width];
    for (int k = 0; k < count; k++) {
      searches.get(k).writeDirection(directions, k * width);
    }
    List<Long> copies = rows.broadcast(directions);
    group.map(
        k -> {
          shards.get(k).multiply(copies.get(k), lines);
          return k;
        });
    double[] moves = search(searches);
    writeShifts(searches, moves);
    long total =
        rows.sum(group.map(k -> shards.get(k).makeMoves(moves, count, lines)), count * width);
    group.first().download(total, Precision.FLOAT64, products, count * width);
  }

  /** Runs every search to its end, and returns the last move of each. */
  private double[] search(List<? extends Search> searches) {
    int count = searches.size();
    double[] moves = standing(searches);
    boolean going = true;
    for (int round = 0; going; round++) {
      double[] sums = sum("tryMoves", SUMS, moves);
      going = false;
      for (int k = 0; k < count; k++) {
        if (!Double.isNaN(moves[k * MOVE + SHIFT])) {
          Move next = answer(searches.get(k), round == 0, sums, k * SUMS);
          write(next, moves, k * MOVE);
          going |= next != null;
        }
      }
    }
    return moves;
  }

  /** For each search, a move of length 0. */
  private static double[] standing(List<? extends Search> searches) {
    double[] moves = new double[searches.size() * MOVE];
    for (int k = 0; k < searches.size(); k++) {
      moves[k * MOVE] = searches.get(k).slot();
    }
    return moves;
  }

  private static void writeShifts(List<? extends Search> searches, double[] moves) {
    for (int k = 0; k < searches.size(); k++) {
      moves[k * MOVE + SHIFT] = searches.get(k).shift();
    }
  }

  /** A kernel's {@code each} sums for every move, over the rows of all devices. */
  private double[] sum(String kernel, int each, double[] moves) {
    int count = moves.length / MOVE;
    double[] sums = new double[count * each];
    long total =
        rows.sum(group.map(k -> shards.get(k).sum(kernel, each, moves, count)), sums.length);
    group.first().download(total, Precision.FLOAT64, sums, sums.length);
    return sums;
  }

  private static @Nullable Move answer(Search search, boolean first, double[] sums, int at) {
    return first
        ? search.begin(sums[at + 4], sums[at + 5])
        : search.tried(new Sums(sums[at], sums[at + 1], sums[at + 2], sums[at + 3]));
  }

  private static void write(@Nullable Move move, double[] moves, int at) {
    if (move == null) {
      moves[at + SHIFT] = Double.NaN;
    } else {
      moves[at + 1] = move.length();
      moves[at + 2] = move.constant();
    }
  }

  @Override
  public List<DualPoint> dualPoints(List<? extends Search> searches) {
    double[] moves = standing(searches);
    writeShifts(searches, moves);
    double[] sums = sum("priceShifts", 2, moves);
    return IntStream.range(0, searches.size())
        .mapToObj(k -> new DualPoint(sums[2 * k], Math.sqrt(sums[2 * k + 1])))
        .toList();
  }

  @Override
  public void close() {
    shards.forEach(TargetShard::close);
    rows.close();
  }
}
