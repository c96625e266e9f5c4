package org.incnewton.tests.cli;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class CurvesPageTest {
  @Test
  void everySnippetRuns() throws IOException {
    Page page = new Page("docs/curves.md");
    page.assertCommandsSucceed();
    page.assertJavaComesFrom("CurveFitting");
  }
}
