package org.incnewton.tests.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.incnewton.io.SavedModel;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The command around the export. What the graph computes is tested with java/io. */
class ExportCommandTest {
  @TempDir Path folder;

  @Test
  void thePageWritesWhatJavaDoes() throws IOException {
    Path written = new Page("docs/export.md").assertCommandsSucceed();
    Path fromJava = folder.resolve("model.onnx");
    SavedModel.read(written.resolve("model.json")).writeOnnx(fromJava);
    assertThat(written.resolve("model.onnx")).hasSameBinaryContentAs(fromJava);
    assertThat(fromJava).content(ISO_8859_1).contains("LabelEncoder", "probabilities");
  }

  @Test
  void aRefusalNamesTheModelAndOverwritesNothing() throws IOException {
    Path model = folder.resolve("model.json");
    Run.withInput("y\n1.5\n2.5\n4.5\n", "fit", "-", "--output", model).succeeded();
    assertThat(Run.of("export", model, "--onnx", folder.resolve("out.onnx")).refusal())
        .contains("model.json: ", "only an intercept");
    assertThat(Run.of("export", model, "--onnx", model).refusal()).contains("--onnx");
    assertThat(Run.of("export", model).refusal()).contains("--onnx");
    assertThat(folder.toFile().list()).containsExactly("model.json");
    assertThat(SavedModel.read(model).model().columns()).isZero();
  }
}
