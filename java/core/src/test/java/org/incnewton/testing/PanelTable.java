package org.incnewton.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.incnewton.Dataset;

/** One of the tables that panels/expected.R writes: a synthetic panel, or R's results on them. */
public record PanelTable(List<Map<String, String>> rows) {
  public static Path path(String name) {
    return Shared.root().resolve("java/core/src/test/resources/panels/" + name + ".csv");
  }

  public static PanelTable read(String name) {
    try {
      List<String[]> lines =
          Files.readAllLines(path(name)).stream().map(l -> l.split(",")).toList();
      return new PanelTable(lines.stream().skip(1).map(line -> named(lines.get(0), line)).toList());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static Map<String, String> named(String[] names, String[] cells) {
    return IntStream.range(0, names.length)
        .boxed()
        .collect(Collectors.toMap(j -> names[j], j -> cells[j]));
  }

  public double[] numbers(String column) {
    return rows.stream().mapToDouble(row -> Double.parseDouble(row.get(column))).toArray();
  }

  /** The columns that a text names, with spaces between them. */
  public int[][] codes(String columns) {
    return Arrays.stream(columns.split(" "))
        .filter(column -> !column.isEmpty())
        .map(column -> rows.stream().mapToInt(row -> Integer.parseInt(row.get(column))).toArray())
        .toArray(int[][]::new);
  }

  /** A panel's two numbers and these categories, with every level. */
  public Dataset dataset(String target, String categories) {
    int[][] codes = codes(categories);
    int[] levels =
        Arrays.stream(codes).mapToInt(one -> Arrays.stream(one).max().orElse(0) + 1).toArray();
    double[][] numbers = {numbers("x1"), numbers("x2")};
    return Dataset.coded(numbers, codes, levels, numbers(target));
  }
}
