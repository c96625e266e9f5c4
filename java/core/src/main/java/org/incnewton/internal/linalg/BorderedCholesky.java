package org.incnewton.internal.linalg;

import static org.incnewton.internal.cpu.kernel.TileKernels.GROUP;
import static org.incnewton.internal.cpu.kernel.TileKernels.PARTIALS;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.task.Workers;

/**
 * A factor UᵀDU in float32 of a symmetric matrix that grows by a border of new columns. D holds
 * signs, so a border may also be a constraint with its Lagrange multiplier. U lies in strips of
 * columns, line after line, and nearly all the work is products of tiles.
 */
public final class BorderedCholesky {
  /** A solve shares the products with this many strips among its threads. */
  private static final int PANEL = 8;

  /** The new columns that one task takes, since each task reads the whole factor. */
  private static final int COLUMNS_PER_TASK = 6 * GROUP;

  /** The columns of a strip. */
  public final int width;

  private final TileKernels<float[]> kernels;
  private final Workers workers;
  private final List<float[]> strips = new ArrayList<>();
  private float[] signs = {};
  private int size;

  /** For each task, a strip whose columns are U⁻ᵀ × its new columns. */
  private final float[][] solved;

  public BorderedCholesky(TileKernels<float[]> kernels, Workers workers) {
    this.kernels = kernels;
    this.workers = workers;
    width = kernels.width();
    solved = new float[(width + COLUMNS_PER_TASK - 1) / COLUMNS_PER_TASK][0];
  }

  public int size() {
    return size;
  }

  public void clear() {
    size = 0;
  }

  /** The most columns that the next border may have: those that its strip still lacks. */
  public int room() {
    return width - size % width;
  }

  /**
   * Adds a border.
   *
   * @param tiles for each strip, a line for each new column with its entries against that strip's
   *     columns, as far as its own. They are overwritten
   * @param firstTile the tiles before this one are zeros, and are not read
   * @param leastPivots one for each new column, with the sign that its pivot must have. It stands
   *     in for a pivot that rounding has made smaller
   * @return the pivots as they were found
   */
  public double[] append(float[][] tiles, int firstTile, double[] leastPivots) {
    int count = leastPivots.length;
    int last = size / width;
    if (size % width == 0) {
      openStrip(last);
    }
    int tasks = (count + COLUMNS_PER_TASK - 1) / COLUMNS_PER_TASK;
    workers.run(tasks, (task, worker) -> substitute(tiles, firstTile, task, count));
    workers.run(
        tasks, (task, worker) -> subtractEarlier(tiles[last], firstTile, last, task, count));
    double[] pivots = new double[count];
    for (int k = 0; k < count; k++) {
      pivots[k] = finishColumn(tiles[last], k * width, leastPivots[k]);
    }
    return pivots;
  }

  private void openStrip(int strip) {
    int length = (strip + 1) * width * width;
    if (strip < strips.size()) {
      Arrays.fill(strips.get(strip), 0);
      return;
    }
    strips.add(new float[length]);
    signs = Arrays.copyOf(signs, (strip + 1) * width);
    if (solved[0].length < length) {
      Arrays.setAll(solved, task -> new float[2 * length]);
    }
  }

  /** Forward substitution for a task's new columns, through the strips that are full. */
  private void substitute(float[][] tiles, int firstTile, int task, int count) {
    int last = size / width;
    int from = task * COLUMNS_PER_TASK;
    int to = Math.min(count, from + COLUMNS_PER_TASK);
    float[] own = solved[task];
    for (int block = firstTile; block < last; block++) {
      float[] tile = tiles[block];
      float[] strip = strips.get(block);
      subtractEarlier(tile, firstTile, block, task, count);
      for (int j = 0, row = block * width; j < width; j++, row++) {
        float inverse = 1 / strip[row * width + j];
        for (int k = from; k < to; k++) {
          float value = tile[k * width + j] * inverse;
          own[row * width + k - from] = value;
          kernels.addLine(strip, row * width, -value, tile, k * width);
        }
      }
    }
    float[] target = strips.get(last);
    for (int row = firstTile * width; row < last * width; row++) {
      for (int k = from; k < to; k++) {
        target[row * width + size % width + k] = signs[row] * own[row * width + k - from];
      }
    }
  }

  /** Takes from a task's lines of a tile what the rows of U above that tile account for. */
  private void subtractEarlier(float[] tile, int firstTile, int block, int task, int count) {
    int from = task * COLUMNS_PER_TASK;
    int lines = Math.min(count - from, COLUMNS_PER_TASK);
    float[] strip = strips.get(block);
    for (int row = firstTile * width; row < block * width; row += kernels.depth()) {
      int depth = Math.min(kernels.depth(), block * width - row);
      int at = row * width;
      for (int k = 0; k < lines; k += GROUP) {
        for (int j = 0; j < width; j += kernels.span()) {
          kernels.multiplyAdd(
              solved[task], at + k, strip, at + j, depth, -1, tile, (from + k) * width + j);
        }
      }
    }
  }

  /** Works out the next column's part of the diagonal tile from its line, and returns its pivot. */
  private double finishColumn(float[] tile, int at, double leastPivot) {
    int place = size % width;
    int first = size - place;
    float[] strip = strips.get(size / width);
    double pivot = tile[at + place];
    for (int j = 0, row = first; j < place; j++, row++) {
      float value = tile[at + j] / strip[row * width + j];
      strip[row * width + place] = signs[row] * value;
      pivot -= signs[row] * (double) value * value;
      kernels.addLine(strip, row * width, -value, tile, at);
    }
    double used = pivot / leastPivot >= 1 ? pivot : leastPivot;
    signs[size] = (float) Math.signum(used);
    strip[size++ * width + place] = (float) Math.sqrt(Math.abs(used));
    return pivot;
  }

  /** Solves in place. The vector is padded with zeros to whole strips. */
  public void solve(float[] vector) {
    int count = (size + width - 1) / width;
    for (int from = 0; from < count; from += PANEL) {
      solveTransposed(from, Math.min(count, from + PANEL), vector);
    }
    for (int row = 0; row < size; row++) {
      vector[row] *= signs[row];
    }
    float[][] partials = new float[count][width * PARTIALS];
    for (int to = count; to > 0; to -= PANEL) {
      solveUpright(Math.max(0, to - PANEL), to, vector, partials);
    }
  }

  private void solveTransposed(int from, int to, float[] vector) {
    int known = from * width;
    workers.run(
        from == 0 ? 0 : to - from,
        (task, worker) ->
            kernels.combineLines(
                strips.get(from + task), 0, known, vector, -1, vector, known + task * width));
    for (int block = from; block < to; block++) {
      float[] strip = strips.get(block);
      int first = block * width;
      kernels.combineLines(strip, known, first, vector, -1, vector, first);
      for (int row = first; row < Math.min(size, first + width); row++) {
        float value = vector[row] / strip[row * width + row - first];
        kernels.addLine(strip, row * width, -value, vector, first);
        vector[row] = value;
      }
    }
  }

  /** Solves for a panel, and adds its products to the partial sums of the rows above it. */
  private void solveUpright(int from, int to, float[] vector, float[][] partials) {
    for (int block = to - 1; block >= from; block--) {
      solveTile(block, vector, partials[block]);
      addProducts(from, block, block, block + 1, vector, partials);
    }
    workers.run(
        (from + PANEL - 1) / PANEL,
        (task, worker) ->
            addProducts(
                task * PANEL, Math.min(from, (task + 1) * PANEL), from, to, vector, partials));
  }

  private void addProducts(
      int fromBlock, int toBlock, int fromStrip, int toStrip, float[] vector, float[][] partials) {
    for (int strip = fromStrip; strip < toStrip; strip++) {
      for (int block = fromBlock; block < toBlock; block++) {
        kernels.addLineProducts(
            strips.get(strip), block * width * width, vector, strip * width, partials[block]);
      }
    }
  }

  private void solveTile(int block, float[] vector, float[] partials) {
    float[] strip = strips.get(block);
    int first = block * width;
    int lines = Math.min(width, size - first);
    for (int i = 0; i < lines; i++) {
      float sum = 0;
      for (int k = 0; k < PARTIALS; k++) {
        sum += partials[i * PARTIALS + k];
      }
      vector[first + i] -= sum;
    }
    for (int j = lines - 1; j >= 0; j--) {
      float value = vector[first + j] / strip[(first + j) * width + j];
      vector[first + j] = value;
      for (int row = first; row < first + j; row++) {
        vector[row] -= value * strip[row * width + j];
      }
    }
  }
}
