package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.OnlineGlm;
import org.incnewton.cli.files.DataArgument;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.DataReader;
import org.incnewton.io.StreamedData;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** For data that is larger than memory, that takes long to fit, or that goes on arriving. */
final class ScaleOptions implements FitPart {
  /** The rest is for parsing, and for the fit's own vectors and matrices. */
  private static final double SHARE_OF_HEAP = 0.6;

  /** A triangle of this side adds about 10 MB to a model file. */
  private static final int MOST_UPDATABLE = 1000;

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
      description =
          "Save with the model what update needs. Default: up to "
              + MOST_UPDATABLE
              + " coefficients.")
  @Nullable Boolean updatable;

  @Override
  public void check(FitCommand request) {
    boolean lasso = request.penalties.l1 > 0;
    if (checkpoint != null) {
      Usage.require(request.search.folds == null, "--checkpoint cannot go with --cv");
      Usage.require(!lasso, "--checkpoint cannot go with --l1");
    }
    if (Boolean.TRUE.equals(updatable)) {
      Usage.require(!lasso, "--updatable cannot go with --l1");
      Usage.require(request.model.loss == null, "--updatable cannot go with --loss");
    }
  }

  /**
   * Parses the data into memory, or into a cache if that is asked for or needed.
   *
   * @param needsMemory an option that was given and cannot work on a stream
   */
  StreamedData read(
      DataArgument source, DataReader reader, @Nullable String needsMemory, Terminal terminal)
      throws IOException {
    if (stream && needsMemory != null) {
      throw new InvalidInputException(
          needsMemory + " needs all the rows in memory, so it cannot go with --stream");
    }
    long heap = Runtime.getRuntime().maxMemory();
    long limit = needsMemory != null ? Long.MAX_VALUE : stream ? 0 : (long) (SHARE_OF_HEAP * heap);
    StreamedData data = source.readToFit(from -> reader.stream(from, limit));
    if (!stream && data.inMemory().isEmpty()) {
      terminal.note("the rows are too many for a heap of " + (heap >> 20) + " MB, so they stream");
    }
    return data;
  }

  Glm resumable(Glm glm, Terminal terminal) {
    if (checkpoint == null) {
      return glm;
    } else if (checkpoint.toFile().length() > 0) {
      terminal.note("resuming from " + checkpoint);
    }
    return glm.withCheckpoint(checkpoint);
  }

  /** What {@link UpdateCommand} needs, where that is wanted and possible. */
  Optional<Map<String, Object>> memoryOf(GlmFit fit, StreamedData data) {
    GlmModel model = fit.model();
    boolean small = (model.columns() + 1L) * model.outputs() <= MOST_UPDATABLE;
    if (updatable == null ? !small : !updatable) {
      return Optional.empty();
    }
    try {
      return Optional.of(OnlineGlm.after(fit, data.blocks()).memory());
    } catch (InvalidInputException cannotLearnOnline) {
      if (updatable != null) {
        throw cannotLearnOnline;
      }
      return Optional.empty();
    }
  }
}
