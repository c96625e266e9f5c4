package org.incnewton.tests.backends;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.incnewton.testing.Shared;

/** Runs a program in the checkout's root, and waits for it. */
final class Command {
  record Result(int status, String output, String errors) {}

  private Command() {}

  static Result run(Map<String, String> environment, String... words) {
    try {
      Path errors = Files.createTempFile("errors", null);
      try {
        ProcessBuilder builder =
            new ProcessBuilder(words)
                .directory(Shared.root().toFile())
                .redirectError(errors.toFile());
        builder.environment().putAll(environment);
        Process process = builder.start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        return new Result(process.onExit().join().exitValue(), output, Files.readString(errors));
      } finally {
        Files.delete(errors);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
