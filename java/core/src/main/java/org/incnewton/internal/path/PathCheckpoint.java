package org.incnewton.internal.path;

import java.util.function.Supplier;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.checkpoint.Checkpoint;
import org.incnewton.internal.checkpoint.SavedState;

/**
 * What a series of fits keeps in a checkpoint: a record of each that has converged, and the point
 * of the one in hand. Without a file it keeps nothing.
 */
final class PathCheckpoint {
  private final @Nullable Checkpoint file;
  private final SavedState saved;
  private final SavedState finished = new SavedState();

  PathCheckpoint(@Nullable Checkpoint file) {
    this.file = file;
    SavedState found = file == null ? null : file.takeSaved();
    saved = found == null ? new SavedState() : found;
  }

  /** The record of a fit that an earlier run finished, or null. Each series is a fold. */
  @Nullable
  double[] recordOf(int series, int step, int length) {
    if (!saved.has(key(series, step))) {
      return null;
    }
    double[] record = new double[length];
    saved.read(key(series, step), record);
    finish(series, step, () -> record);
    return record;
  }

  void finish(int series, int step, Supplier<double[]> record) {
    if (file != null) {
      finished.put(key(series, step), record.get());
    }
  }

  /** Moves to the point that an earlier run had reached in this series, if any. */
  void resume(int series, double[] point) {
    if (saved.has("point." + series)) {
      saved.readPoint("point." + series, point);
    }
  }

  /** Saves if that is due, or if it is the {@code last} chance. */
  void save(int series, Supplier<double[]> point, boolean last) {
    if (file != null) {
      file.save(
          state -> {
            state.putAll(finished);
            state.put("point." + series, point.get());
          },
          last);
    }
  }

  private static String key(int series, int step) {
    return "fit." + series + "." + step;
  }
}
