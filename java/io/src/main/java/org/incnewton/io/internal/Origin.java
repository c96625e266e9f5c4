package org.incnewton.io.internal;

import java.util.HashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.incnewton.InvalidInputException;

/** The file being read, as errors and notes name it. Notes come from the reading thread only. */
public final class Origin {
  private static final int MOST_STRAY_LABELS = 5;

  private final String name;
  private final Consumer<String> listener;
  private final Set<String> said = new HashSet<>();
  private final Set<String> strayLabels = new HashSet<>();

  public Origin(String name, Consumer<String> listener) {
    this.name = name;
    this.listener = listener;
  }

  public String name() {
    return name;
  }

  public InvalidInputException error(String problem) {
    return new InvalidInputException(name + ": " + problem);
  }

  public InvalidInputException errorAtLine(long line, String problem) {
    return error("line " + line + ": " + problem);
  }

  /** Tells the user, once, of something that was assumed or left out. */
  public void note(String message) {
    if (said.add(message)) {
      listener.accept(name + ": " + message);
    }
  }

  /** An error that stands for a library's own failure. */
  public InvalidInputException error(String problem, Throwable cause) {
    InvalidInputException error = error(problem);
    error.initCause(cause);
    return error;
  }

  /** Names the first few labels of a file to predict that its model does not have. */
  public void noteStrayLabel(String label) {
    if (strayLabels.size() < MOST_STRAY_LABELS && strayLabels.add(label)) {
      note(
          "the label "
              + Wording.quote(label)
              + " is not one of the model's, so its rows cannot be scored");
    }
  }
}
