package org.incnewton.internal.cpu.matrix;

import static org.incnewton.internal.cpu.kernel.TileKernels.GROUP;

import org.incnewton.internal.cpu.task.Workers;

/** The symmetric rank-k update H += Σ z zᵀ, for any matrices of one shape. */
final class RankUpdate<A> {
  /** Lines in a whole panel, each of 192 bytes: about a megabyte, for the second-level cache. */
  private static final int PANEL_LINES = 6000;

  private static final int TILES_PER_TASK = 8;

  private final Workers workers;
  private final Panel<A> panel;

  RankUpdate(StripMatrix<A> shape, Workers workers) {
    this.workers = workers;
    int depth = shape.kernels.depth();
    int depths = Math.max(2, Math.min(8, PANEL_LINES / (depth * shape.stripCount())));
    panel = new Panel<>(shape, depths * depth, workers);
  }

  void add(RowSupply rows, int count, StripMatrix<A> matrix) {
    int strips = matrix.stripCount();
    int tiles = Math.max(1, Math.min(TILES_PER_TASK, strips / 4));
    int tasksPerStrip = (strips + tiles - 1) / tiles;
    for (int first = 0; first < count; first += panel.capacity) {
      int packed = Math.min(panel.capacity, count - first);
      panel.pack(rows, first, packed);
      workers.run(
          strips * tasksPerStrip,
          (task, worker) -> {
            int strip = strips - 1 - task / tasksPerStrip;
            int block = task % tasksPerStrip * tiles;
            addTiles(matrix, strip, block, Math.min(block + tiles, strip + 1), packed);
          });
    }
  }

  private void addTiles(StripMatrix<A> matrix, int strip, int fromBlock, int toBlock, int packed) {
    for (int k = 0; k < packed; k += matrix.kernels.depth()) {
      int depth = Math.min(matrix.kernels.depth(), packed - k);
      for (int block = fromBlock; block < toBlock; block++) {
        addTile(matrix, block, strip, panel.strip(block), panel.strip(strip), k, depth, 1);
      }
    }
  }

  /** Tile (block, strip) += sign × leftᵀ right, over {@code depth} of their lines. */
  static <A> void addTile(
      StripMatrix<A> matrix, int block, int strip, A left, A right, int line, int depth, int sign) {
    int at = line * matrix.width;
    A target = matrix.strip(strip);
    int span = matrix.kernels.span();
    for (int i = 0; i < matrix.linesIn(block); i += GROUP) {
      int targetAt = matrix.tileAt(block) + i * matrix.width;
      // Spans below the diagonal and in the padding are left out.
      for (int j = block == strip ? i - i % span : 0; j < matrix.linesIn(strip); j += span) {
        matrix.kernels.multiplyAdd(left, at + i, right, at + j, depth, sign, target, targetAt + j);
      }
    }
  }
}
