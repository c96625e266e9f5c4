package org.incnewton.tests.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import org.incnewton.testing.Shared;
import org.junit.jupiter.api.Test;

class ReadmeTest {
  private final Page page = new Page("README.md");

  @Test
  void everySnippetRuns() throws IOException {
    page.assertCommandsSucceed();
    page.assertJavaComesFrom("LogisticModel");
  }

  @Test
  void continuousIntegrationRunsTheTestCommand() throws IOException {
    assertThat(page.commands()).contains("mvn verify");
    assertThat(Files.readString(Shared.root().resolve(".ci/run"))).contains("\nmvn verify -Plint");
  }
}
