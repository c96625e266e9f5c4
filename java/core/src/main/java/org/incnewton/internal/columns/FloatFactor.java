package org.incnewton.internal.columns;

import static org.incnewton.internal.cpu.kernel.TileKernels.GROUP;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.kernel.Kernels;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.linalg.BorderedCholesky;
import org.incnewton.internal.spi.ColumnFactor;
import org.incnewton.internal.spi.LossCurvature;

/**
 * A {@link ColumnFactor} in float32, for many dense columns of one output. It keeps the members'
 * columns packed for the tile kernels. A member that leaves stays in the {@link BorderedCholesky},
 * and gains a constraint that holds it at 0, since rotating it out would rewrite the whole factor.
 */
final class FloatFactor implements ColumnFactor {
  /**
   * A pivot below this share of its diagonal entry has lost too many of float32's digits, and is
   * raised to it. That damps a member which nearly repeats others.
   */
  private static final double LEAST_PIVOT = 1e-4;

  /** Each member that has left takes two columns. Past this many, the factor is made again. */
  private static final double MOST_COLUMNS_PER_MEMBER = 1.5;

  private static final int ROWS_PER_TASK = 128;

  private final ColumnProducts columns;
  private final Workers workers;
  private final TileKernels<float[]> kernels = Kernels.BEST.floats();
  private final BorderedCholesky factor;
  private final int width;

  /** Strips like the factor's, with a line for each row. A constraint's column is never used. */
  private final List<float[]> packed = new ArrayList<>();

  /** H × the columns that are entering, and the same as a strip. */
  private final double[][][] weighted;

  private final float[] entering;
  private float[][] tiles = {};

  /** By member, its column of the factor. */
  private int[] slots = {};

  private int size;

  /** The factor's columns whose members have left, and that still wait for their constraint. */
  private final List<Integer> leaving = new ArrayList<>();

  /** By column of the factor, what brings its diagonal entry to 1; 0 for a constraint. */
  private double[] units = {};

  /** By column of the factor. */
  private double[] keptShifts = {};

  private @Nullable LossCurvature curvature;
  private boolean accurate = true;

  FloatFactor(ColumnProducts columns, Workers workers) {
    this.columns = columns;
    this.workers = workers;
    factor = new BorderedCholesky(kernels, workers);
    width = factor.width;
    weighted = new double[width][1][columns.rows];
    entering = new float[columns.rows * width];
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public void reset(LossCurvature newCurvature) {
    curvature = newCurvature;
    factor.clear();
    leaving.clear();
    size = 0;
  }

  @Override
  public void remove(int member) {
    leaving.add(slots[member]);
    System.arraycopy(slots, member + 1, slots, member, --size - member);
  }

  private void constrainLeaving() {
    leaving.sort(null);
    for (int from = 0, count; from < leaving.size(); from += count) {
      count = Math.min(factor.room(), leaving.size() - from);
      int firstTile = leaving.get(from) / width;
      clearTiles(firstTile, count);
      for (int k = 0; k < count; k++) {
        int slot = leaving.get(from + k);
        tiles[slot / width][k * width + slot % width] = 1;
        units[factor.size() + k] = 0;
      }
      double[] leastPivots = new double[count];
      // The pivot is minus a diagonal entry of the inverse, which is at least 1.
      Arrays.fill(leastPivots, -0.5);
      for (double pivot : factor.append(tiles, firstTile, leastPivots)) {
        accurate &= pivot < -0.5;
      }
    }
    leaving.clear();
  }

  /** Also makes room for the next border. */
  private void clearTiles(int firstTile, int count) {
    int strips = factor.size() / width + 1;
    if (tiles.length < strips) {
      tiles = Arrays.copyOf(tiles, strips);
      tiles[strips - 1] = new float[width * width];
      packed.add(new float[columns.rows * width]);
      units = Arrays.copyOf(units, strips * width);
      keptShifts = Arrays.copyOf(keptShifts, strips * width);
      slots = Arrays.copyOf(slots, strips * width);
    }
    for (int strip = firstTile; strip < strips; strip++) {
      Arrays.fill(tiles[strip], 0, (count + GROUP - 1) / GROUP * GROUP * width, 0);
    }
  }

  @Override
  public void append(int[] members, double[] shifts) {
    if (factor.size() + leaving.size() > MOST_COLUMNS_PER_MEMBER * size + width) {
      double[] present = new double[size];
      Arrays.setAll(present, member -> keptShifts[slots[member]]);
      reset(Objects.requireNonNull(curvature));
      append(members, present);
    }
    constrainLeaving();
    for (int from = 0, count; from < shifts.length; from += count) {
      count = Math.min(factor.room(), shifts.length - from);
      appendBorder(
          Arrays.copyOfRange(members, size, size + count),
          Arrays.copyOfRange(shifts, from, from + count));
    }
  }

  private void appendBorder(int[] coordinates, double[] shifts) {
    int count = coordinates.length;
    int first = factor.size();
    clearTiles(0, count);
    weigh(coordinates, shifts);
    workers.run(first / width + 1, (strip, worker) -> multiply(strip, count));
    double[] leastPivots = new double[count];
    for (int k = 0; k < count; k++) {
      tiles[first / width][k * width + first % width + k] = 1;
      leastPivots[k] = LEAST_PIVOT;
      slots[size++] = first + k;
    }
    for (double pivot : factor.append(tiles, 0, leastPivots)) {
      accurate &= pivot > -LEAST_PIVOT;
    }
  }

  /** Packs the entering columns, as they are and times H, and gives each its unit. */
  private void weigh(int[] coordinates, double[] shifts) {
    int count = coordinates.length;
    int first = factor.size();
    columns.run(
        count,
        (k, own) -> {
          Arrays.fill(weighted[k][0], 0);
          columns.column(coordinates[k]).addTo(weighted[k][0], 1);
        });
    double[] multipliers = new double[count];
    Arrays.fill(multipliers, 1);
    pack(multipliers, packed.get(first / width), first % width);
    for (int k = 0; k < count; k++) {
      Objects.requireNonNull(curvature).multiply(weighted[k]);
      keptShifts[first + k] = shifts[k];
    }
    columns.run(
        count,
        (k, own) -> {
          double squares = columns.column(coordinates[k]).dot(weighted[k][0], own);
          multipliers[k] = units[first + k] = 1 / Math.sqrt(squares + shifts[k]);
        });
    pack(multipliers, entering, 0);
  }

  private void pack(double[] multipliers, float[] strip, int place) {
    workers.run(
        (columns.rows + ROWS_PER_TASK - 1) / ROWS_PER_TASK,
        (task, worker) -> {
          int end = Math.min(columns.rows, (task + 1) * ROWS_PER_TASK);
          for (int k = 0; k < multipliers.length; k++) {
            double[] column = weighted[k][0];
            double multiplier = multipliers[k];
            for (int row = task * ROWS_PER_TASK; row < end; row++) {
              strip[row * width + place + k] = (float) (multiplier * column[row]);
            }
          }
        });
  }

  /** The entering columns' entries against one strip. */
  private void multiply(int strip, int count) {
    float[] tile = tiles[strip];
    float[] members = packed.get(strip);
    for (int row = 0; row < columns.rows; row += kernels.depth()) {
      int depth = Math.min(kernels.depth(), columns.rows - row);
      int at = row * width;
      for (int k = 0; k < count; k += GROUP) {
        for (int j = 0; j < width; j += kernels.span()) {
          kernels.multiplyAdd(entering, at + k, members, at + j, depth, 1, tile, k * width + j);
        }
      }
    }
    for (int k = 0; k < count; k++) {
      for (int j = 0; j < width; j++) {
        tile[k * width + j] *= (float) units[strip * width + j];
      }
    }
  }

  @Override
  public void solve(double[] vector) {
    constrainLeaving();
    double largest = 0;
    for (int i = 0; i < size; i++) {
      vector[i] *= units[slots[i]];
      largest = Math.max(largest, Math.abs(vector[i]));
    }
    if (largest == 0) {
      return;
    }
    float[] rounded = new float[factor.size() + width];
    for (int i = 0; i < size; i++) {
      rounded[slots[i]] = (float) (vector[i] / largest);
    }
    factor.solve(rounded);
    for (int i = 0; i < size; i++) {
      vector[i] = rounded[slots[i]] * largest * units[slots[i]];
    }
  }

  @Override
  public boolean isAccurate() {
    return accurate;
  }
}
