package org.incnewton.internal.cpu.matrix;

import static org.incnewton.internal.cpu.kernel.TileKernels.GROUP;

import java.util.ArrayList;
import java.util.List;
import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.task.Workers;

/**
 * Solves Uᵀx = z for many z at once. They go a strip at a time, each vector a column of the strip,
 * so that the work is the register kernel's.
 */
public final class ForwardSubstitution<A> {
  private final StripMatrix<A> upper;
  private final TileKernels<A> kernels;
  private final Workers workers;
  private final int width;

  ForwardSubstitution(StripMatrix<A> upper, Workers workers) {
    this.upper = upper;
    this.workers = workers;
    kernels = upper.kernels;
    width = upper.width;
  }

  /** Overwrites {@code lengths} with ‖U⁻ᵀz‖² for each of as many rows z. */
  public void squaredLengths(RowSupply rows, double[] lengths) {
    List<A> strips = newStrips(workers.threads());
    double[][][] vectors = new double[workers.threads()][width][upper.dimension];
    workers.run(
        (lengths.length + width - 1) / width,
        (task, worker) -> {
          int first = task * width;
          int count = Math.min(width, lengths.length - first);
          for (int k = 0; k < count; k++) {
            rows.fill(first + k, vectors[worker][k], worker);
          }
          A strip = strips.get(worker);
          pack(vectors[worker], strip);
          solve(strip, 0);
          System.arraycopy(sumSquares(strip), 0, lengths, first, count);
        });
  }

  /** (UᵀU)⁻¹, as VᵀV for the lower triangle V = U⁻ᵀ. */
  public StripMatrix<A> inverse() {
    List<A> lower = newStrips(upper.stripCount());
    workers.run(
        lower.size(),
        (strip, worker) -> {
          for (int k = 0; k < upper.linesIn(strip); k++) {
            kernels.set(lower.get(strip), upper.tileAt(strip) + k * width + k, 1);
          }
          solve(lower.get(strip), strip);
        });
    StripMatrix<A> inverse = new StripMatrix<>(kernels, upper.dimension);
    workers.run(
        lower.size(),
        (strip, worker) -> {
          int first = strip * width;
          for (int block = 0; block <= strip; block++) {
            A left = lower.get(block);
            RankUpdate.addTile(
                inverse, block, strip, left, lower.get(strip), first, upper.dimension - first, 1);
          }
        });
    return inverse;
  }

  private List<A> newStrips(int count) {
    List<A> strips = new ArrayList<>();
    while (strips.size() < count) {
      strips.add(kernels.allocate(upper.padded() * width));
    }
    return strips;
  }

  private void pack(double[][] vectors, A strip) {
    for (int k = 0; k < width; k++) {
      double[] vector = vectors[k];
      for (int j = 0; j < vector.length; j++) {
        kernels.set(strip, j * width + k, vector[j]);
      }
    }
  }

  private double[] sumSquares(A strip) {
    double[] sums = new double[width];
    for (int j = 0; j < upper.dimension; j++) {
      for (int k = 0; k < width; k++) {
        double entry = kernels.get(strip, j * width + k);
        sums[k] += entry * entry;
      }
    }
    return sums;
  }

  /** In place, for a strip that is zero above block {@code from}. */
  private void solve(A strip, int from) {
    int top = upper.tileAt(from);
    for (int block = from; block < upper.stripCount(); block++) {
      A pivots = upper.strip(block);
      int lines = upper.linesIn(block);
      for (int i = 0; i < lines; i += GROUP) {
        int row = block * width + i;
        for (int j = 0; j < width; j += kernels.span()) {
          kernels.multiplyAdd(
              pivots, top + i, strip, top + j, row - from * width, -1, strip, row * width + j);
        }
        solveGroup(pivots, strip, row * width, i, Math.min(GROUP, lines - i));
      }
    }
  }

  /** The small triangle of U whose first pivot is {@code column} of the line at {@code top}. */
  private void solveGroup(A pivots, A strip, int top, int column, int lines) {
    for (int line = 0, at = top; line < lines; line++, at += width) {
      kernels.scaleLine(strip, at, 1 / kernels.get(pivots, at + column + line));
      for (int later = line + 1; later < lines; later++) {
        kernels.addLine(
            strip, at, -kernels.get(pivots, at + column + later), strip, top + later * width);
      }
    }
  }
}
