package org.incnewton.cli.terminal;

import java.io.IOException;

/** One of the commands that {@link Main} lists. Its options are picocli's annotated fields. */
public interface Subcommand {
  /** Returns an {@link ExitStatus}. Bad usage or input is thrown as an InvalidInputException. */
  int run(Terminal terminal) throws IOException;
}
