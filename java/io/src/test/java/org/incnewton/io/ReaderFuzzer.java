package org.incnewton.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;

/**
 * A Jazzer target for the three readers. Any bytes are refused in one line that names the file, or
 * give finite rows whose encoding survives a model file. The last byte chooses the options.
 */
public final class ReaderFuzzer {
  private static final Path LABELS = scratchFile(Samples.npy("2,", 0, 1));
  private static final Path MODEL = scratchFile(new byte[0]);

  private ReaderFuzzer() {}

  static Path scratchFile(byte[] contents) {
    try {
      Path file = Files.write(Files.createTempFile("incnewton-fuzz", null), contents);
      file.toFile().deleteOnExit();
      return file;
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    if (check(input)) {
      byte[] file = Arrays.copyOf(input, input.length - 1);
      requireSameFromCache(reader(input[file.length]), file);
    }
  }

  /** Returns whether the input was accepted. */
  static boolean check(byte[] input) throws IOException {
    if (input.length == 0) {
      return false;
    }
    byte[] file = Arrays.copyOf(input, input.length - 1);
    DataReader reader = reader(input[file.length]);
    LoadedData data;
    try {
      data = reader.read(Samples.source(file));
    } catch (InvalidInputException | DataTooLargeException refusal) {
      requireOneLine(refusal, "data: ", LABELS + ": ");
      return false;
    }
    if (!Arrays.stream(Samples.matrix(data))
        .flatMapToDouble(Arrays::stream)
        .allMatch(Double::isFinite)) {
      throw new AssertionError("a value is not finite");
    }
    double[][] zeros = new double[1][data.dataset().columns()];
    if (data.encoding().textLabels().isEmpty()) {
      GlmModel model = GlmModel.of(Family.gaussian(), new double[0], new double[1], zeros);
      SavedModel.of(model, data.encoding()).write(MODEL);
      predict(SavedModel.read(MODEL), reader, file);
    }
    return true;
  }

  private static void requireSameFromCache(DataReader reader, byte[] file) throws IOException {
    double[][] expected = Samples.matrix(Samples.read(reader, file));
    try (StreamedData cached = reader.stream(Samples.source(file))) {
      if (!Arrays.equals(unsigned(Samples.matrix(cached)), unsigned(expected))) {
        throw new AssertionError("the cache changed the rows");
      }
    }
  }

  /** Adding 0 takes the sign from −0. */
  private static double[] unsigned(double[][] matrix) {
    return Arrays.stream(matrix).flatMapToDouble(Arrays::stream).map(x -> x + 0.0).toArray();
  }

  private static DataReader reader(byte choice) {
    DataReader reader = Samples.READER.withThreads(1).withMissingDropped((choice & 8) != 0);
    return switch (choice & 7) {
      case 0 -> reader;
      case 1 -> reader.withLabels(LABELS);
      case 2 -> reader.withFormat(DataFormat.LIBSVM);
      case 3 -> reader.withTarget("1");
      case 4 -> reader.withTarget("2").withCategorical(List.of("1")).withHeader(false);
      case 5 -> reader.withTarget("y").withWeights("w").withExposure("w");
      case 6 -> reader.withTarget("y").withSeparator(' ').withSkippedLines(1);
      default -> reader.withTarget("y").withDecimalMark(',').withIgnored(List.of("x"));
    };
  }

  static void predict(SavedModel model, DataReader reader, byte[] file) throws IOException {
    try {
      model.predict(reader, Samples.source(file), row -> {});
    } catch (InvalidInputException refusal) {
      requireOneLine(refusal, "data: ");
    }
  }

  static void requireOneLine(RuntimeException refusal, String... beginnings) {
    String message = refusal.getMessage();
    if (message.lines().count() != 1 || Arrays.stream(beginnings).noneMatch(message::startsWith)) {
      throw new AssertionError("not one line that names the file: " + message, refusal);
    }
  }
}
