package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.io.Samples.source;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.incnewton.Family;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;

/** Model files of format 1 must load, and mean the same, in every release. Never rewrite them. */
class FormatOneTest {
  static final Path FOLDER = Shared.root().resolve("java/io/src/test/resources/format-1");

  private static Prediction predict(SavedModel model, DataSource row) throws IOException {
    List<Prediction> predictions = new ArrayList<>();
    model.predict(Samples.READER, row, predictions::add);
    assertThat(predictions).hasSize(1);
    return predictions.get(0);
  }

  @Test
  void table() throws IOException {
    SavedModel model = SavedModel.read(FOLDER.resolve("table.json"));
    Prediction row = predict(model, source("kind,years,x\nü,2,6\n"));
    double odds = 2 * Math.exp(-1 + 0.5 * 6 - 3);
    assertThat(row.probabilities()[1]).isCloseTo(odds / (1 + odds), within(1e-15));
    assertThat(model.encoding().labelName(row.value())).isEqualTo("no");
  }

  @Test
  void libsvm() throws IOException {
    Prediction row = predict(SavedModel.read(FOLDER.resolve("libsvm.json")), source("1 0:2 7:4"));
    assertThat(row.value()).isEqualTo(5);
    assertThat(row.probabilities()[1]).isCloseTo(1 / (Math.E + 1 + Math.exp(7)), within(1e-15));
  }

  @Test
  void npy() throws IOException {
    SavedModel model = SavedModel.read(FOLDER.resolve("npy.json"));
    assertThat(model.model().family()).isEqualTo(Family.tweedie(1.5));
    assertThat(predict(model, source(Samples.npy("1, 2", 1, 2))).value())
        .isCloseTo(Math.E, within(1e-15));
  }
}
