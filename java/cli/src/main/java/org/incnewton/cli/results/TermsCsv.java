package org.incnewton.cli.results;

import com.fasterxml.jackson.core.io.NumberOutput;
import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.LineDelimiter;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import org.incnewton.CoefficientTable;
import org.incnewton.CoefficientTable.Term;
import org.incnewton.cli.terminal.Words;
import org.jspecify.annotations.Nullable;

/** A model's terms as CSV at full precision: a line for each term, and each of several outputs. */
public final class TermsCsv {
  private static final List<String> STATISTICS =
      List.of("std_error", "statistic", "p_value", "lower", "upper");

  private TermsCsv() {}

  /** A figure that a term lacks is an empty cell. */
  public static void write(Terms terms, @Nullable CoefficientTable table, Writer out)
      throws IOException {
    CsvWriter csv = CsvWriter.builder().lineDelimiter(LineDelimiter.LF).build(out);
    boolean several = terms.outputs() > 1;
    List<String> cells = new ArrayList<>(several ? List.of("term", "output") : List.of("term"));
    cells.add("estimate");
    cells.addAll(table == null ? List.of() : STATISTICS);
    csv.writeRecord(cells);
    double[] estimates = terms.flatEstimates();
    for (int at = 0; at < estimates.length; at++) {
      cells.clear();
      cells.add(Words.textCell(terms.termOf(at)));
      if (several) {
        cells.add(Words.textCell(terms.outputOf(at)));
      }
      cells.add(cell(estimates[at]));
      if (table != null) {
        Term line = terms.lineOf(table, at);
        DoubleStream.of(
                line.standardError(), line.statistic(), line.pValue(), line.lower(), line.upper())
            .forEach(figure -> cells.add(cell(figure)));
      }
      csv.writeRecord(cells);
    }
    csv.flush();
  }

  private static String cell(double figure) {
    return Double.isNaN(figure) ? "" : NumberOutput.toString(figure, true);
  }
}
