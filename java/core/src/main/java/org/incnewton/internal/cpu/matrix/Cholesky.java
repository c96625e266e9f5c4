package org.incnewton.internal.cpu.matrix;

import static org.incnewton.internal.cpu.kernel.TileKernels.GROUP;

import org.incnewton.internal.cpu.kernel.TileKernels;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Curvature;

/** The blocked, right-looking factorisation A = UᵀU, in place. */
final class Cholesky<A> {
  private final StripMatrix<A> matrix;
  private final TileKernels<A> kernels;
  private final int width;

  private Cholesky(StripMatrix<A> matrix) {
    this.matrix = matrix;
    kernels = matrix.kernels;
    width = matrix.width;
  }

  /** Returns {@link Curvature#FACTORED}, or the first column with a bad pivot. */
  static <A> int factor(StripMatrix<A> matrix, Workers workers) {
    return new Cholesky<>(matrix).run(workers);
  }

  private int run(Workers workers) {
    int strips = matrix.stripCount();
    int blocksPerPanel = kernels.depth() / width;
    for (int start = 0; start < strips; start += blocksPerPanel) {
      int from = start;
      int to = Math.min(strips, from + blocksPerPanel);
      for (int strip = from; strip < to; strip++) {
        int failed = finishTiles(strip, from, strip + 1);
        if (failed != Curvature.FACTORED) {
          return failed;
        }
      }
      workers.run(strips - to, (task, worker) -> finishTiles(to + task, from, to));
      workers.run(strips - to, (task, worker) -> subtractPanel(strips - 1 - task, from, to));
    }
    return Curvature.FACTORED;
  }

  /** Turns a strip's tiles in the panel that starts at block {@code from} into those of U. */
  private int finishTiles(int strip, int from, int to) {
    A target = matrix.strip(strip);
    int panelAt = matrix.tileAt(from);
    for (int block = from; block < to; block++) {
      A pivots = matrix.strip(block);
      int lines = matrix.linesIn(block);
      for (int i = 0; i < lines; i += GROUP) {
        int row = block * width + i;
        int depth = row - from * width;
        for (int j = 0; j < width; j += kernels.span()) {
          kernels.multiplyAdd(
              pivots, panelAt + i, target, panelAt + j, depth, -1, target, row * width + j);
        }
        for (int line = i; line < Math.min(lines, i + GROUP); line++) {
          if (!finishLine(pivots, target, block, line, block == strip)) {
            return block * width + line;
          }
        }
      }
    }
    return Curvature.FACTORED;
  }

  /** Divides a line by its pivot, and takes it out of the later lines of its group. */
  private boolean finishLine(A pivots, A target, int block, int line, boolean onDiagonal) {
    int at = matrix.tileAt(block) + line * width;
    double pivot = kernels.get(pivots, at + line);
    if (onDiagonal) {
      if (!(pivot > 0 && pivot < Double.POSITIVE_INFINITY)) {
        return false;
      }
      pivot = Math.sqrt(pivot);
      for (int j = 0; j < line; j++) {
        kernels.set(target, at + j, 0);
      }
    }
    kernels.scaleLine(target, at, 1 / pivot);
    for (int later = line + 1; later % GROUP != 0; later++) {
      kernels.addLine(
          target, at, -kernels.get(pivots, at + later), target, at + (later - line) * width);
    }
    return true;
  }

  private void subtractPanel(int strip, int from, int to) {
    for (int block = to; block <= strip; block++) {
      RankUpdate.addTile(
          matrix,
          block,
          strip,
          matrix.strip(block),
          matrix.strip(strip),
          from * width,
          (to - from) * width,
          -1);
    }
  }
}
