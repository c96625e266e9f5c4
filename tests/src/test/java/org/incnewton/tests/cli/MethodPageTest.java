package org.incnewton.tests.cli;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class MethodPageTest {
  @Test
  void everySnippetRuns() throws IOException {
    Page page = new Page("docs/method.md");
    page.assertCommandsSucceed();
    page.assertJavaComesFrom("StepRules");
  }

  @Test
  void theComponentsComeFromExamples() throws IOException {
    new Page("docs/components.md").assertJavaComesFrom("OwnSum", "Ladder");
  }
}
