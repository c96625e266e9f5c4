package org.incnewton.cli.fit;

import com.fasterxml.jackson.core.io.NumberOutput;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Path;
import org.incnewton.Glm;
import org.incnewton.Influence;
import org.incnewton.OutputFile;
import org.incnewton.Status;
import org.incnewton.cli.results.Fitted;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Usage;
import org.incnewton.io.LoadedData;
import org.incnewton.io.ModelFitter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The file that says how far each row moves the fit. */
final class InfluenceOption implements FitPart {
  private static final String NAME = "--influence";

  @Option(
      names = NAME,
      paramLabel = "FILE.csv",
      description = "Write each row's leverage, left-out prediction and Cook's distance.")
  @Nullable Path file;

  @Override
  public void check(FitCommand request) throws IOException {
    request.reserve(NAME, file);
    if (file != null) {
      Usage.require(
          !request.scale.stream,
          NAME + " cannot go with --stream: it needs all the rows in memory");
      Usage.require(
          !request.columns.absorbs(),
          NAME + " cannot go with --absorb, because no factor holds the absorbed levels");
    }
  }

  @Override
  public ModelFitter applyTo(ModelFitter fitter) {
    return file == null ? fitter : fitter.withMostBytes(Long.MAX_VALUE);
  }

  /** The model is asked for again once its family is known, and so is refused before any fit. */
  @Override
  public Glm applyTo(Glm glm) {
    if (file != null) {
      Usage.of(
          NAME,
          () -> {
            Influence.check(glm);
            return glm;
          });
    }
    return glm;
  }

  @Override
  public void describe(Fitted fitted, Results results, Terminal terminal) throws IOException {
    if (file == null) {
      return;
    } else if (fitted.fit().status() != Status.CONVERGED) {
      terminal.warn("no optimum was found, so " + file + " is not written");
      return;
    }
    LoadedData rows = fitted.data().inMemory().orElseThrow();
    Influence influence = Usage.of(NAME, () -> Influence.of(fitted.fit(), rows.dataset()));
    influence.warnings().forEach(terminal::warn);
    OutputFile.at(file).write(out -> write(influence, rows, out));
    results.fact(
        "Influence", file + (influence.isExact() ? "" : " (approximate: one Newton step a row)"));
  }

  private static void write(Influence influence, LoadedData rows, Writer out) throws IOException {
    double[][] columns = {
      influence.leverages(), influence.leftOutPredictions(), influence.cooksDistances()
    };
    out.write("row,leverage,left_out_prediction,cooks_distance\n");
    for (int row = 0; row < columns[0].length; row++) {
      out.write(Long.toString(rows.rowInFile(row)));
      for (double[] column : columns) {
        out.write(',');
        out.write(Double.isNaN(column[row]) ? "NA" : NumberOutput.toString(column[row], true));
      }
      out.write('\n');
    }
  }
}
