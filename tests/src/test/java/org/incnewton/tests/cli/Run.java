package org.incnewton.tests.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.incnewton.cli.Main;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.model.JsonObject;

/** One run of the command, inside this JVM. An argument may be a path, a number or a collection. */
public record Run(int status, String out, String err) {
  public static Run of(Object... arguments) {
    return withInput("", arguments);
  }

  public static Run withInput(String input, Object... arguments) {
    return withInput(input.getBytes(UTF_8), arguments);
  }

  public static Run withInput(byte[] input, Object... arguments) {
    List<String> words = new ArrayList<>();
    for (Object argument : arguments) {
      (argument instanceof Collection<?> several ? several : List.of(argument))
          .forEach(word -> words.add(word.toString()));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status = Main.run(new ByteArrayInputStream(input), out, err, words.toArray(String[]::new));
    return new Run(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  /** Asserts exit status 0. */
  public Run succeeded() {
    assertThat(status).as("the exit status, after: %s", err).isZero();
    return this;
  }

  /** Asserts exit status 2, no results and one line besides any notes, and returns that line. */
  public String refusal() {
    assertThat(status).as("the exit status, after: %s", err).isEqualTo(2);
    assertThat(out).isEmpty();
    List<String> lines = err.lines().filter(line -> !line.startsWith("note: ")).toList();
    assertThat(lines).hasSize(1);
    return lines.get(0);
  }

  /** What {@code --json} printed. */
  public JsonObject json() {
    assertThat(out).as("the output, after: %s", err).isNotEmpty();
    try {
      return JsonObject.of(Json.read(new ByteArrayInputStream(out.getBytes(UTF_8))), "the output");
    } catch (IOException notJson) {
      throw new UncheckedIOException(notJson);
    }
  }
}
