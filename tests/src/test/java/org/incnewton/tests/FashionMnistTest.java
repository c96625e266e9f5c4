package org.incnewton.tests;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntToDoubleFunction;
import java.util.zip.GZIPInputStream;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.Status;
import org.incnewton.testing.Shared;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;

/** The optima of ../shared/reference/README.md, on Zalando Research's Fashion-MNIST. */
class FashionMnistTest {
  private static final Path FOLDER = Path.of("/usr/share/datasets/fashion-mnist");
  private static final int ROWS = 60_000;
  private static final int PIXELS = 784;

  private static InputStream open(String name, int headerBytes) throws IOException {
    Shared.require(Files.isDirectory(FOLDER), "Debian's dataset-fashion-mnist is not installed");
    InputStream in = new GZIPInputStream(Files.newInputStream(FOLDER.resolve(name)), 1 << 16);
    in.skipNBytes(headerBytes);
    return in;
  }

  private static Dataset load(IntToDoubleFunction label) throws IOException {
    double[][] rows = new double[ROWS][PIXELS];
    double[] labels = new double[ROWS];
    try (InputStream images = open("train-images-idx3-ubyte.gz", 16);
        InputStream classes = open("train-labels-idx1-ubyte.gz", 8)) {
      for (int row = 0; row < ROWS; row++) {
        byte[] pixels = images.readNBytes(PIXELS);
        for (int j = 0; j < PIXELS; j++) {
          rows[row][j] = Byte.toUnsignedInt(pixels[j]) / 255.0;
        }
        labels[row] = label.applyAsDouble(classes.read());
      }
    }
    return Dataset.dense(rows, labels);
  }

  private static void assertReaches(GlmFit fit, double optimum) {
    assertThat(fit.status()).as(fit.toString()).isEqualTo(Status.CONVERGED);
    assertThat(fit.objective()).isCloseTo(optimum, withinPercentage(100 * 1e-10));
  }

  @Test
  void shirtsAgainstTheRest() throws IOException {
    assertReaches(Glm.binomial().withL2(1).fit(load(k -> k == 6 ? 1 : 0)), 10335.5792080332);
  }

  @Test
  @Slow
  void allTenClasses() throws IOException {
    assertReaches(Glm.multinomial().withL2(1).fit(load(k -> k)), 20993.56834428);
  }
}
