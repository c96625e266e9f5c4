package org.incnewton.testing;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.nio.file.Files;
import java.nio.file.Path;

/** Finds the public data and reference answers that lie beside the checkout, in ../shared. */
public final class Shared {
  private Shared() {}

  /** The checkout's root. */
  public static Path root() {
    return Path.of(System.getProperty("incnewton.root", ".")).toAbsolutePath().normalize();
  }

  /** A path under ../shared, such as {@code data/libsvm/a9a}. */
  public static Path path(String relative) {
    Path path = root().resolveSibling("shared").resolve(relative);
    require(Files.exists(path), "../shared/" + relative + " is absent");
    return path;
  }

  /** Skips the test when something that it needs is missing; .ci/run makes that a failure. */
  public static void require(boolean present, String whatIsMissing) {
    if (present) {
      return;
    }
    if (System.getenv("INCNEWTON_REQUIRE_ALL") != null) {
      fail(whatIsMissing + ", and INCNEWTON_REQUIRE_ALL is set");
    }
    abort("skipped: " + whatIsMissing);
  }
}
