package org.incnewton.tests.backends;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.incnewton.BackendChoice;
import org.incnewton.IncrementalNewton;
import org.incnewton.Status;
import org.incnewton.Summary;

/**
 * Fits {@link SmallWorkload}s in a JVM that has the {@link HostWorkAgent}: on the CPU, and on
 * emulated cards with 132 multiprocessors that round as TF32 does. As a program it takes numbers of
 * devices and workloads, such as {@code 1,3 TEXT,SECTIONS}, and prints where the host's work goes.
 */
final class CountedFits {
  private static final String COUNTING = "incnewton.counting";
  private static final int METHODS_SHOWN = 6;

  /**
   * One workload on the GPU.
   *
   * @param cells the host's reads, as a share of the rows' cells
   * @param arithmetic the host's, as a share of all that the same fit takes on the CPU
   * @param passes as a multiple of the CPU's
   * @param detail the plans, and the methods with the largest counts
   */
  record Shares(String name, double cells, double arithmetic, double passes, String detail) {
    static Shares parse(String line) {
      String[] fields = line.split("\t");
      double[] numbers =
          Stream.of(fields).skip(1).limit(3).mapToDouble(Double::parseDouble).toArray();
      return new Shares(fields[0], numbers[0], numbers[1], numbers[2], fields[4]);
    }

    @Override
    public String toString() {
      return String.format(
          Locale.ROOT, "%s\t%.5f\t%.5f\t%.3f\t%s", name, cells, arithmetic, passes, detail);
    }
  }

  private CountedFits() {}

  public static void main(String[] arguments) throws IOException {
    if (!Boolean.getBoolean(COUNTING)) {
      System.out.println("workload\tcells\tarithmetic\tpasses");
      run(arguments[0], arguments[1]).forEach(System.out::println);
      return;
    }
    for (String name : arguments[1].split(",", -1)) {
      count(SmallWorkload.valueOf(name), arguments[0].split(",", -1));
    }
  }

  /** Both arguments are lists with commas. */
  static List<Shares> run(String devices, String workloads) throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest.getMainAttributes().putValue("Premain-Class", HostWorkAgent.class.getName());
    Path agent = Files.createTempFile("agent", ".jar");
    try {
      new JarOutputStream(Files.newOutputStream(agent), manifest).close();
      Command.Result result =
          Command.run(
              Map.of(),
              Path.of(System.getProperty("java.home"), "bin", "java").toString(),
              "-javaagent:" + agent,
              "-XX:+UseSerialGC",
              "-XX:TieredStopAtLevel=1",
              "-D" + COUNTING + "=true",
              "-Dincnewton.root=" + System.getProperty("incnewton.root"),
              "-cp",
              System.getProperty("java.class.path"),
              CountedFits.class.getName(),
              devices,
              workloads);
      if (result.status() != 0) {
        throw new IllegalStateException(result.errors());
      }
      return result.output().lines().map(Shares::parse).toList();
    } finally {
      Files.delete(agent);
    }
  }

  private static void count(SmallWorkload workload, String[] devices) {
    SmallWorkload.Job job = workload.job();
    IncrementalNewton solver = IncrementalNewton.create().withThreads(1);
    double cells = HostWork.watch(job.designs());
    List<Summary> onCpu = job.run().apply(solver.withBackend(BackendChoice.CPU));
    double whole = total(HostWork.operations());
    if (total(HostWork.reads()) < cells) {
      throw new IllegalStateException("the count misses the CPU's own reads of " + workload);
    }
    for (String count : devices) {
      Emulator.begin();
      Emulator.set("devices", Long.parseLong(count));
      Emulator.set("multiprocessors", 132);
      Emulator.set("memory", workload.memory());
      Emulator.set("capability", 90);
      Emulator.set("tf32", 1);
      HostWork.watch(job.designs());
      List<Summary> onGpu = job.run().apply(Gpu.use(solver));
      String detail =
          String.join(
              "; ",
              "CPU: " + passes(onCpu) + " passes of " + onCpu.get(onCpu.size() - 1).plan(),
              "GPU: " + onGpu.get(onGpu.size() - 1).plan(),
              "flops in TF32: " + Emulator.get("flops.tf32"),
              "reads: " + largest(HostWork.reads()),
              "arithmetic: " + largest(HostWork.operations()));
      System.out.println(
          new Shares(
              workload + " on " + count,
              (total(HostWork.reads()) - workload.sampledCells()) / cells,
              total(HostWork.operations()) / whole,
              passes(onGpu) / passes(onCpu),
              detail));
      Emulator.end();
    }
  }

  private static double passes(List<Summary> fits) {
    for (Summary fit : fits) {
      if (fit.status() != Status.CONVERGED) {
        throw new IllegalStateException("on " + fit.backend() + ": " + fit.message());
      }
    }
    return fits.stream().mapToDouble(Summary::passes).sum();
  }

  private static double total(Map<String, Long> counts) {
    return counts.values().stream().mapToLong(Long::longValue).sum();
  }

  private static String largest(Map<String, Long> counts) {
    return counts.entrySet().stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .limit(METHODS_SHOWN)
        .map(entry -> entry.getKey() + " " + entry.getValue())
        .collect(Collectors.joining(", "));
  }
}
