package org.incnewton.python;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputFilter;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import org.incnewton.CoefficientTable;
import org.incnewton.GlmModel;
import org.incnewton.Scores;
import org.incnewton.io.DataReader;
import org.incnewton.io.DataSource;
import org.incnewton.io.SavedModel;
import org.incnewton.io.Table;

/** Hands results over in bulk: a flat array, a row after another, in place of many calls. */
public final class Results {
  private Results() {}

  /** For each output, the intercept and then the coefficients. */
  public static double[] point(GlmModel model) {
    DoubleBuffer point = DoubleBuffer.allocate(model.outputs() * (model.columns() + 1));
    for (int output = 0; output < model.outputs(); output++) {
      point.put(model.intercept(output)).put(model.coefficients(output));
    }
    return point.array();
  }

  /** In the order of {@link #point}: the standard error, statistic, p-value and both ends. */
  public static double[] statistics(CoefficientTable table, GlmModel model) {
    DoubleStream.Builder all = DoubleStream.builder();
    for (int output = 0; output < model.outputs(); output++) {
      for (int column = -1; column < model.columns(); column++) {
        CoefficientTable.Term term =
            column < 0 ? table.intercept(output) : table.coefficient(output, column);
        all.add(term.standardError()).add(term.statistic()).add(term.pValue());
        all.add(term.lower()).add(term.upper());
      }
    }
    return all.build().toArray();
  }

  /** The margins of each row of a table, which are NaN where it lacks a value. */
  public static double[] margins(SavedModel saved, DataReader reader, Table table)
      throws IOException {
    double[] none = new double[saved.model().outputs()];
    Arrays.fill(none, Double.NaN);
    DoubleBuffer all = DoubleBuffer.allocate(Math.multiplyExact(table.rows(), none.length));
    saved.predict(
        reader,
        DataSource.of(table),
        row -> {
          double[] margins = row.margins();
          all.put(margins.length == 0 ? none : margins);
        });
    return all.array();
  }

  /** A Cox model's chance of survival, by row of a table and then by time. */
  public static double[] survival(SavedModel saved, DataReader reader, Table table, double[] times)
      throws IOException {
    DoubleBuffer all = DoubleBuffer.allocate(Math.multiplyExact(table.rows(), times.length));
    saved.predict(
        reader,
        DataSource.of(table),
        row -> Arrays.stream(times).map(row::survival).forEach(all::put));
    return all.array();
  }

  public static double concordance(SavedModel saved, DataReader reader, Table table)
      throws IOException {
    Scores.Builder scores = Scores.builder(saved.model());
    saved.predict(reader, DataSource.of(table), row -> row.addTo(scores));
    return scores.build().concordance();
  }

  /** Writes what the model predicts at each row of margins: its probabilities, or else its mean. */
  public static void predict(
      GlmModel model, ByteBuffer marginBlock, boolean probabilities, ByteBuffer resultBlock) {
    DoubleBuffer all = Blocks.doubles(marginBlock);
    DoubleBuffer results = Blocks.doubles(resultBlock);
    double[] margins = new double[model.outputs()];
    while (all.hasRemaining()) {
      all.get(margins);
      if (probabilities) {
        results.put(model.probabilitiesAt(margins));
      } else {
        results.put(model.predictTargetsAt(margins));
      }
    }
  }

  /** The texts as one, each ended by a NUL, or the empty text if one holds a NUL of its own. */
  public static String joined(List<String> texts) {
    return texts.isEmpty() || texts.stream().anyMatch(text -> text.indexOf(0) >= 0)
        ? ""
        : String.join("\0", texts) + "\0";
  }

  public static byte[] toBytes(SavedModel saved) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(saved);
    }
    return bytes.toByteArray();
  }

  public static SavedModel fromBytes(byte[] bytes) throws IOException, ClassNotFoundException {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      in.setObjectInputFilter(ObjectInputFilter.Config.createFilter("org.incnewton.io.*;!*"));
      return (SavedModel) in.readObject();
    }
  }
}
