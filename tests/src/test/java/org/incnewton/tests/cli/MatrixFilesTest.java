package org.incnewton.tests.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.io.internal.model.JsonObject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A matrix's labels, weights, offsets and names, each in a file of its own. */
class MatrixFilesTest {
  @TempDir Path folder;

  private Path lines(String name, String values) throws IOException {
    return Files.writeString(folder.resolve(name), values.replace(' ', '\n'));
  }

  private Path column(double... values) throws IOException {
    String header = "{'descr': '<f8', 'fortran_order': False, 'shape': (" + values.length + ", 1)}";
    ByteBuffer bytes =
        ByteBuffer.allocate(10 + header.length() + 8 * values.length)
            .order(ByteOrder.LITTLE_ENDIAN);
    bytes
        .put("\u0093NUMPY\1\0".getBytes(ISO_8859_1))
        .putShort((short) header.length())
        .put(header.getBytes(ISO_8859_1))
        .asDoubleBuffer()
        .put(values);
    return Files.write(folder.resolve("x.npy"), bytes.array());
  }

  /**
   * Less their offsets, the labels at x = 0 have the weighted mean 2, and the one at x = 1 is 7.
   */
  @ParameterizedTest
  @ValueSource(strings = {"--quiet", "--stream"})
  void theyFollowTheirRowsPastOneThatIsDropped(String option) throws IOException {
    Path x = column(0, Double.NaN, 0, 1);
    Path y = lines("y.txt", "11 0 25 37");
    Path offsets = lines("o.txt", "10 99 20 30");
    Path model = folder.resolve("model.json");
    JsonObject fit =
        Run.of(
                "fit",
                x,
                "--labels",
                y,
                "--weights",
                lines("w.txt", "3 9 1 2"),
                "--offset",
                offsets,
                "--names",
                lines("n.txt", "dose"),
                "--family",
                "gaussian",
                "--missing",
                "drop",
                "--test",
                x,
                "--test-labels",
                y,
                "--test-offset",
                offsets,
                "--output",
                model,
                option,
                "--json")
            .succeeded()
            .json();
    assertThat(fit.object("coefficients").number("(intercept)")).isCloseTo(2, within(1e-9));
    assertThat(fit.object("coefficients").number("dose")).isCloseTo(5, within(1e-9));
    assertThat(fit.object("test").number("rmse")).isCloseTo(Math.sqrt(10.0 / 3), within(1e-9));

    assertThat(Run.of("predict", model, column(2)).refusal()).contains("give --offset FILE");
    String out =
        Run.of("predict", model, column(2), "--offset", lines("o.txt", "100")).succeeded().out();
    assertThat(Double.parseDouble(out.lines().toList().get(1))).isCloseTo(112, within(1e-9));
  }

  @Test
  void aFaultNamesTheFile() throws IOException {
    List<Object> fit = List.of("fit", column(0, 1, 2), "--labels", lines("y.txt", "1.5 2 4"));
    assertThat(Run.of(fit, "--weights", lines("w.txt", "1 -1 1")).refusal())
        .contains("w.txt: row 1", "at least 0");
    assertThat(Run.of(fit, "--offset", lines("o.txt", "1 2")).refusal())
        .contains("needs 3 offsets", "has 2");
    assertThat(Run.of(fit, "--weights", "w").refusal()).contains("in a file");
    assertThat(
            Run.of(fit, "--names", lines("n.txt", "a"), "--output", folder.resolve("n.txt"))
                .refusal())
        .contains("--output");
  }
}
