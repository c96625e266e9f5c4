package org.incnewton.tests.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.incnewton.cli.Main;

/**
 * The command in a process of its own, for what ends or confines a whole JVM.
 *
 * @param temporary where it makes temporary files
 * @param fileBlocks the limit on the size of a file, as {@code ulimit -f} takes it
 */
record Forked(Path temporary, int heapMegabytes, String fileBlocks, List<String> jvmFlags) {
  Forked(Path temporary, int heapMegabytes, String fileBlocks) {
    this(temporary, heapMegabytes, fileBlocks, List.of());
  }

  Forked(Path temporary, String... jvmFlags) {
    this(temporary, 512, "unlimited", List.of(jvmFlags));
  }

  Process start(List<?> arguments) throws IOException {
    return start(arguments, Redirect.PIPE);
  }

  private Process start(List<?> arguments, Redirect input) throws IOException {
    List<String> words = new ArrayList<>(List.of("sh", "-c", "ulimit -f $0 && exec \"$@\""));
    words.add(fileBlocks);
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.addAll(List.of("--add-modules=jdk.incubator.vector", "-XX:-UsePerfData"));
    words.addAll(jvmFlags);
    words.add("-Xmx" + heapMegabytes + "m");
    words.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    arguments.forEach(argument -> words.add(argument.toString()));
    ProcessBuilder builder = new ProcessBuilder(words).redirectInput(input);
    builder.environment().put("TMPDIR", temporary.toString());
    return builder.start();
  }

  Run run(List<?> arguments) throws IOException {
    return finish(start(arguments));
  }

  /** As a shell runs {@code COMMAND < input}. */
  Run run(List<?> arguments, Path input) throws IOException {
    return finish(start(arguments, Redirect.from(input.toFile())));
  }

  static Run finish(Process process) throws IOException {
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    String err = new String(process.getErrorStream().readAllBytes(), UTF_8);
    return new Run(process.onExit().join().exitValue(), out, err);
  }
}
