package org.incnewton.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.Curve;
import org.incnewton.Dataset;

/**
 * One of NIST's nonlinear regression problems, read from its own file.
 *
 * @param table for each parameter: the two starts, the certified value and its standard error
 * @param rows y, after any logarithm that the model takes of it, and then the columns
 */
public record NistCurve(
    String name, String formula, double[][] table, double squares, double[][] rows) {
  private static final Pattern MODEL =
      Pattern.compile("(?s)Model:.*?(y|log\\[y]) += (.*?)\\+ +e\\s");
  private static final Pattern SQUARES = Pattern.compile("Residual Sum of Squares: +(\\S+)");
  private static final int HEADER_LINES = 60;

  public static List<NistCurve> all() throws IOException {
    try (Stream<Path> files = Files.list(Shared.path("data/nist-nls"))) {
      return files
          .sorted()
          .map(file -> named(file.getFileName().toString().split("\\.")[0]))
          .toList();
    }
  }

  public static NistCurve named(String name) {
    String text;
    try {
      text = Files.readString(Shared.path("data/nist-nls/" + name + ".dat"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    Matcher model = MODEL.matcher(text);
    Matcher squares = SQUARES.matcher(text);
    if (!model.find() || !squares.find()) {
      throw new IllegalStateException(name + " has no model");
    }
    double[][] table =
        numbers(
            text.lines()
                .filter(line -> line.matches(" +b\\d+ =.*"))
                .map(line -> line.split("=")[1]));
    double[][] rows = numbers(text.lines().skip(HEADER_LINES).filter(line -> !line.isBlank()));
    for (double[] row : rows) {
      row[0] = model.group(1).equals("y") ? row[0] : Math.log(row[0]);
    }
    return new NistCurve(name, model.group(2), table, Double.parseDouble(squares.group(1)), rows);
  }

  private static double[][] numbers(Stream<String> lines) {
    return lines
        .map(
            line ->
                Arrays.stream(line.trim().split(" +")).mapToDouble(Double::parseDouble).toArray())
        .toArray(double[][]::new);
  }

  /** The digits on which the worst entry agrees, up to the 11 that are certified. */
  public static double digits(double[] found, double[] certified) {
    double worst = 1e-11;
    for (int j = 0; j < certified.length; j++) {
      worst = Math.max(worst, Math.abs(found[j] / certified[j] - 1));
    }
    return -Math.log10(worst);
  }

  /** Start 0 or 1. */
  public double[] start(int which) {
    return Arrays.stream(table).mapToDouble(line -> line[which]).toArray();
  }

  public double[] certified() {
    return Arrays.stream(table).mapToDouble(line -> line[2]).toArray();
  }

  public double[] standardErrors() {
    return Arrays.stream(table).mapToDouble(line -> line[3]).toArray();
  }

  public List<String> parameters() {
    return IntStream.rangeClosed(1, table.length).mapToObj(j -> "b" + j).toList();
  }

  public List<String> columns() {
    return rows[0].length == 2 ? List.of("x") : List.of("x1", "x2");
  }

  public Curve curve() {
    return Curve.of(formula, parameters().toArray(String[]::new));
  }

  public Dataset dataset() {
    return Dataset.dense(
            Arrays.stream(rows)
                .map(row -> Arrays.copyOfRange(row, 1, row.length))
                .toArray(double[][]::new),
            Arrays.stream(rows).mapToDouble(row -> row[0]).toArray())
        .withColumnNames(columns());
  }

  @Override
  public String toString() {
    return name;
  }
}
