package org.incnewton.cli.files;

import org.incnewton.io.DataReader;
import picocli.CommandLine.Option;

/** For commands that read a table under a saved model's encoding. */
public final class UnseenLevelOption {
  enum Choice {
    ERROR,
    IGNORE
  }

  @Option(
      names = "--unseen-levels",
      paramLabel = "error|ignore",
      description = "With ignore, a level that the fit never saw adds nothing. Default: error.")
  Choice choice = Choice.ERROR;

  public DataReader applyTo(DataReader reader) {
    return reader.withUnseenLevelsIgnored(ignores());
  }

  public boolean ignores() {
    return choice == Choice.IGNORE;
  }
}
