package org.incnewton.cli.fit;

import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.incnewton.Glm;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.io.DataReader;
import org.incnewton.io.ModelFitter;
import org.jspecify.annotations.Nullable;

/**
 * A group of {@code fit}'s options, with all that they do. A new option is a field of its group,
 * and a line in whichever of these methods it bears on.
 */
interface FitPart {
  /** The files that it reads, which no output may replace. */
  default Stream<@Nullable Path> inputs(FitCommand request) {
    return Stream.empty();
  }

  /** Refuses what cannot work with the rest of the request, before any data is read. */
  default void check(FitCommand request) throws IOException {}

  default ModelFitter applyTo(ModelFitter fitter) {
    return fitter;
  }

  default DataReader applyTo(DataReader reader) {
    return reader;
  }

  default Glm applyTo(Glm glm) {
    return glm;
  }

  /** Adds to the summary and the JSON, once the model is saved. */
  default void describe(Fitted fitted, Results results, Terminal terminal) throws IOException {}
}
