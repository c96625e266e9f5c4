package org.incnewton.tests.cli;

import java.io.IOException;
import org.junit.jupiter.api.Test;

/** The page's Spark snippet is run in java/spark. */
class ScalePageTest {
  @Test
  void everySnippetRuns() throws IOException {
    Page page = new Page("docs/scale.md");
    page.assertCommandsSucceed();
    page.assertJavaComesFrom("OnlineLearning");
  }
}
