package org.incnewton.cli.fit;

import java.nio.file.Path;
import org.incnewton.Glm;
import org.incnewton.Method;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.ModelFitter;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For data that is larger than memory, that takes long to fit, or that goes on arriving. */
final class ScaleOptions implements FitPart {
  @Option(
      names = "--stream",
      description = "Keep the rows in a temporary file. Default: only if memory is too small.")
  boolean stream;

  @Option(
      names = "--checkpoint",
      paramLabel = "FILE",
      description = "Keep the fit's state here as it goes, and resume from it if it is there.")
  @Nullable Path checkpoint;

  @Option(
      names = "--updatable",
      negatable = true,
      description = "Save with the model what update needs. Default: up to 1000 coefficients.")
  @Nullable Boolean updatable;

  private boolean needsMemory;

  @Override
  public void check(FitCommand request) {
    needsMemory = request.solving.method() == Method.INCREMENTAL;
    if (stream) {
      request.solving.refuseIncremental("--stream", "needs all the rows in memory");
    }
    if (Boolean.TRUE.equals(updatable)) {
      String other =
          request.penalties.beyondRidge().orElse(request.model.loss == null ? "" : "--loss");
      Usage.require(other.isEmpty(), "--updatable cannot go with " + other);
      Usage.require(!request.columns.absorbs(), "--updatable cannot go with --absorb");
    }
  }

  @Override
  public ModelFitter applyTo(ModelFitter base) {
    ModelFitter fitter = updatable == null ? base : base.withUpdatable(updatable);
    return stream || needsMemory ? fitter.withMostBytes(stream ? 0 : Long.MAX_VALUE) : fitter;
  }

  @Override
  public Glm applyTo(Glm glm) {
    return checkpoint == null ? glm : glm.withCheckpoint(checkpoint);
  }

  void noteIfTooLarge(StreamedData data, Terminal terminal) {
    if (!stream && data.inMemory().isEmpty()) {
      long heap = Runtime.getRuntime().maxMemory() >> 20;
      terminal.note("the rows are too many for a heap of " + heap + " MB, so they stream");
    }
  }

  /** What to say once the solver has accepted the checkpoint, if one is there already. */
  @Nullable String resumingNote() {
    boolean resumes = checkpoint != null && checkpoint.toFile().length() > 0;
    return resumes ? "resuming from " + checkpoint : null;
  }
}
