package org.incnewton.cli.terminal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.List;
import org.incnewton.DeviceException;
import org.incnewton.InvalidInputException;
import org.incnewton.Status;
import org.incnewton.io.DataTooLargeException;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** The exit statuses, and the one line that goes with each kind of failure. */
public final class ExitStatus {
  public static final int DONE = 0;
  static final int FAILURE = 1;
  public static final int BAD_INPUT = 2;
  static final int NO_OPTIMUM = 3;

  private ExitStatus() {}

  public static int of(Status status) {
    return switch (status) {
      case CONVERGED, CYCLES_DONE -> DONE;
      case NOT_CONVERGED, NO_FINITE_OPTIMUM, FAILED -> NO_OPTIMUM;
      case CANCELLED -> FAILURE;
    };
  }

  /** Says what went wrong, and returns the status for it. */
  public static int report(Throwable failure, Terminal terminal) {
    if (failure instanceof UncheckedIOException unchecked && unchecked.getCause() != null) {
      return report(unchecked.getCause(), terminal);
    }
    if (failure.getCause() instanceof OutOfMemoryError inAnotherThread) {
      return report(inAnotherThread, terminal);
    }
    String message = String.valueOf(failure.getMessage());
    if (failure instanceof ParameterException usage) {
      terminal.error(describe(usage));
      return BAD_INPUT;
    } else if (failure instanceof InvalidInputException
        || failure instanceof DataTooLargeException) {
      terminal.error(message);
      return BAD_INPUT;
    } else if (failure instanceof DeviceException) {
      terminal.error(message);
    } else if (failure instanceof OutOfMemoryError) {
      long heap = Runtime.getRuntime().maxMemory() >> 20;
      terminal.error("a heap of " + heap + " MB is too small; allow more with -Xmx in JAVA_OPTS");
      return BAD_INPUT;
    } else if (failure instanceof AccessDeniedException) {
      terminal.error(message + ": permission denied");
    } else if (failure instanceof NoSuchFileException) {
      terminal.error(message + ": no such file");
    } else if (!(failure instanceof IOException)) {
      StackTraceElement[] trace = failure.getStackTrace();
      terminal.error("internal error: " + failure + (trace.length > 0 ? " at " + trace[0] : ""));
    } else if (!message.equals("Broken pipe")) {
      // A reader such as head that has seen enough needs no message.
      terminal.error("cannot read or write: " + message);
    }
    return FAILURE;
  }

  private static String describe(ParameterException usage) {
    List<String> similar =
        usage instanceof UnmatchedArgumentException unknown ? unknown.getSuggestions() : List.of();
    String command = usage.getCommandLine().getCommandSpec().qualifiedName();
    return usage.getMessage()
        + (similar.isEmpty() ? "" : "; did you mean " + String.join(" or ", similar) + "?")
        + " (see "
        + command
        + " --help)";
  }
}
