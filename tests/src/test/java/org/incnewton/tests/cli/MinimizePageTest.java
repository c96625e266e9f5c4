package org.incnewton.tests.cli;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class MinimizePageTest {
  @Test
  void everySnippetRuns() throws IOException {
    Page page = new Page("docs/minimize.md");
    page.assertCommandsSucceed();
    page.assertJavaComesFrom("Rankings");
  }
}
