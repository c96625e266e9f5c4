package org.incnewton.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.incnewton.Dataset;

/** A workload in the folder format that harness/problem.py describes. */
final class StoredProblem {
  /** Compressed sparse rows. */
  record Sparse(int[] starts, int[] indices, double[] values) {}

  private final Path folder;
  private final JsonNode about;

  StoredProblem(Path folder) throws IOException {
    this.folder = folder;
    about = new ObjectMapper().readTree(folder.resolve("problem.json").toFile());
  }

  String family() {
    return about.required("family").asText();
  }

  String storage() {
    return about.required("storage").asText();
  }

  int rows() {
    return about.required("rows").asInt();
  }

  int columns() {
    return about.required("columns").asInt();
  }

  double l2() {
    return about.required("l2").asDouble();
  }

  double optimum() {
    return about.required("optimum").asDouble();
  }

  /** What is asked for: one of the tasks in harness/tasks.py. */
  String task() {
    return about.path("task").asText("fit");
  }

  /** A path penalises runs of this many neighbouring columns as groups. */
  int groupSize() {
    return about.path("group_size").asInt(1);
  }

  double[] penalties() {
    return numbers("penalties");
  }

  double[] expected() {
    return numbers("expected");
  }

  int[] folds() throws IOException {
    return codesIn("folds");
  }

  int[][] codes() throws IOException {
    return NpyFile.ints(file("codes"));
  }

  double[] labels() throws IOException {
    return numbersIn("y");
  }

  double[][] labelsByRow() throws IOException {
    return NpyFile.doubles(file("y"));
  }

  double[] numbersIn(String name) throws IOException {
    return NpyFile.doubles(file(name))[0];
  }

  int[] codesIn(String name) throws IOException {
    return NpyFile.ints(file(name))[0];
  }

  double[][] dense() throws IOException {
    if (!isFloat32()) {
      return NpyFile.doubles(file("x"));
    }
    return Arrays.stream(NpyFile.floats(file("x")))
        .map(row -> IntStream.range(0, row.length).mapToDouble(column -> row[column]).toArray())
        .toArray(double[][]::new);
  }

  Sparse sparse() throws IOException {
    return new Sparse(
        NpyFile.ints(file("starts"))[0],
        NpyFile.ints(file("indices"))[0],
        NpyFile.doubles(file("values"))[0]);
  }

  /** Reads the arrays now, and makes a data set of them on each call, so that this is timed. */
  Supplier<Dataset> load() throws IOException {
    if (family().equals("cox")) {
      double[][] timesAndEvents = transpose(labelsByRow());
      Supplier<Dataset> timed = load(timesAndEvents[0]);
      return () -> timed.get().withEvents(timesAndEvents[1]);
    }
    Supplier<Dataset> plain = load(labels());
    if (!Files.exists(file("offset"))) {
      return plain;
    }
    double[] offsets = NpyFile.doubles(file("offset"))[0];
    return () -> plain.get().withOffsets(offsets);
  }

  /** The same with these labels, and no offsets. */
  Supplier<Dataset> load(double[] labels) throws IOException {
    if (isFloat32()) {
      float[][] rows = NpyFile.floats(file("x"));
      return () -> Dataset.dense(rows, labels);
    }
    if (storage().equals("dense")) {
      double[][] rows = dense();
      return () -> Dataset.dense(rows, labels);
    }
    if (storage().equals("sparse")) {
      Sparse rows = sparse();
      return () -> Dataset.sparse(columns(), rows.starts(), rows.indices(), rows.values(), labels);
    }
    int[] levels = NpyFile.ints(file("levels"))[0];
    int[][] codes = codes();
    double[][] numbers = transpose(dense());
    return () -> Dataset.coded(numbers, codes, levels, labels);
  }

  private static double[][] transpose(double[][] rows) {
    double[][] columns = new double[rows[0].length][];
    Arrays.setAll(columns, column -> Arrays.stream(rows).mapToDouble(row -> row[column]).toArray());
    return columns;
  }

  private boolean isFloat32() {
    return about.path("precision").asText().equals("float32");
  }

  private double[] numbers(String field) {
    JsonNode list = about.required(field);
    return IntStream.range(0, list.size()).mapToDouble(at -> list.get(at).asDouble()).toArray();
  }

  private Path file(String name) {
    return folder.resolve(name + ".npy");
  }
}
