package org.incnewton.cli.minimize;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.OutputFile;
import org.incnewton.SumFit;
import org.incnewton.cli.results.Results;
import org.incnewton.cli.results.TextTable;
import org.incnewton.cli.terminal.Words;

/** The unknowns of a minimum, for the terminal, for JSON and for a CSV file. */
final class UnknownsTable {
  private static final int DIGITS = 10;

  private final SumFit fit;
  private final List<String> names;
  private final double[] values;

  /** Empty unless they were asked for. */
  private final double[] errors;

  UnknownsTable(SumFit fit, boolean withErrors) {
    this.fit = fit;
    names = fit.names();
    values = fit.values();
    errors = withErrors ? fit.standardErrors() : new double[0];
  }

  void addTo(Results results) {
    TextTable table =
        new TextTable("Unknown", names)
            .column("Estimate", j -> TextTable.number(values[j], DIGITS));
    results.field("coefficients", byName(values));
    if (errors.length > 0) {
      results.field("standardErrors", byName(errors));
      table.column("Std. error", errors);
    }
    results.field("undetermined", fit.undetermined()).table("coefficients", table);
  }

  private Map<String, Double> byName(double[] numbers) {
    Map<String, Double> named = new LinkedHashMap<>();
    for (int j = 0; j < numbers.length; j++) {
      named.put(names.get(j), numbers[j]);
    }
    return named;
  }

  void write(Path file) throws IOException {
    OutputFile.at(file)
        .write(
            out -> {
              CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
              csv.writeRecord(
                  List.of("term", "estimate", "std_error").subList(0, errors.length > 0 ? 3 : 2));
              for (int j = 0; j < values.length; j++) {
                csv.writeRecord(row(j));
              }
              csv.flush();
            });
  }

  private List<String> row(int j) {
    List<String> cells = new ArrayList<>(List.of(Words.textCell(names.get(j))));
    cells.add(NumberOutput.toString(values[j], true));
    if (errors.length > 0) {
      cells.add(Double.isNaN(errors[j]) ? "" : NumberOutput.toString(errors[j], true));
    }
    return cells;
  }
}
