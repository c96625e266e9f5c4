package org.incnewton.internal.cuda.rows;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A cubin as NVIDIA's nvdisasm shows it, which must be on the PATH. */
final class MachineCode {
  private static final Pattern INSTRUCTION =
      Pattern.compile("/\\*[0-9a-f]+\\*/\\s+(?:@\\S+\\s+)?(\\S+)\\s*([^;]*);");
  private static final Pattern LABEL = Pattern.compile("\\.L_x_\\d+");
  private static final Pattern REGISTER = Pattern.compile("\\bR(\\d+)");

  private record Instruction(String operation, String operands) {
    List<Integer> registers() {
      return REGISTER
          .matcher(operands)
          .results()
          .map(match -> Integer.valueOf(match.group(1)))
          .toList();
    }
  }

  private final String listing;

  MachineCode(byte[] cubin) throws IOException {
    Path file = Files.write(Files.createTempFile("kernels", ".cubin"), cubin);
    try {
      Process process =
          new ProcessBuilder("nvdisasm", "--print-code", file.toString())
              .redirectErrorStream(true)
              .start();
      listing = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
      assertThat(process.onExit().join().exitValue()).as(listing).isZero();
    } finally {
      Files.delete(file);
    }
  }

  private String textOf(String kernel) {
    int start = listing.indexOf("\n.text." + kernel + ":");
    assertThat(start).as(kernel).isPositive();
    int end = listing.indexOf(".section", start);
    return listing.substring(start, end < 0 ? listing.length() : end);
  }

  /** Whether the kernel keeps anything in local memory. */
  boolean spills(String kernel) {
    return INSTRUCTION
        .matcher(textOf(kernel))
        .results()
        .anyMatch(match -> match.group(1).matches("(STL|LDL).*"));
  }

  /**
   * For each innermost loop with a load that matches, the most such loads that wait at one time.
   */
  List<Integer> loadsInFlight(String kernel, String load) {
    List<Instruction> code = new ArrayList<>();
    Map<String, Integer> labels = new HashMap<>();
    List<Integer> counts = new ArrayList<>();
    int lastLoopEnd = -1;
    for (String line : textOf(kernel).lines().toList()) {
      Matcher instruction = INSTRUCTION.matcher(line);
      Matcher label = LABEL.matcher(line);
      if (!instruction.find()) {
        if (label.lookingAt()) {
          labels.put(label.group(), code.size());
        }
        continue;
      }
      code.add(new Instruction(instruction.group(1), instruction.group(2)));
      Integer head =
          instruction.group(1).startsWith("BRA") && label.find() ? labels.get(label.group()) : null;
      // A jump back over the kernel's end is no loop, but the return from code that lies beyond it.
      if (head != null
          && head > lastLoopEnd
          && code.subList(head, code.size()).stream()
              .noneMatch(step -> step.operation().equals("EXIT"))) {
        lastLoopEnd = code.size() - 1;
        counts.add(mostWaiting(code.subList(head, code.size()), load));
      }
    }
    return counts.stream().filter(count -> count > 0).toList();
  }

  /** A load waits from when it is issued until an instruction names the register that it fills. */
  private static int mostWaiting(List<Instruction> loop, String load) {
    List<Integer> waiting = new ArrayList<>();
    int most = 0;
    for (Instruction instruction : loop) {
      List<Integer> registers = instruction.registers();
      boolean loads = instruction.operation().matches(load);
      List<Integer> read = registers.subList(loads ? 1 : 0, registers.size());
      // Loads return in order, so waiting for one is waiting for all before it.
      int needed = read.stream().mapToInt(waiting::lastIndexOf).max().orElse(-1);
      waiting.subList(0, needed + 1).clear();
      if (loads) {
        waiting.add(registers.get(0));
        most = Math.max(most, waiting.size());
      }
    }
    return most;
  }
}
