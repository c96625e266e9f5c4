package org.incnewton.cli.solver;

import java.util.stream.Stream;
import org.incnewton.BackendChoice;
import org.incnewton.IncrementalNewton;
import org.incnewton.InvalidInputException;
import org.incnewton.cli.terminal.Words;
import org.incnewton.io.DataReader;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a command computes on. */
public final class DeviceOptions {
  @Option(
      names = "--backend",
      paramLabel = "auto|cpu|cuda",
      description = "auto uses a GPU where that pays. Default: auto.")
  BackendChoice backend = BackendChoice.AUTO;

  @Option(
      names = "--device",
      paramLabel = "N,...|all",
      description = "Which GPUs, as devices lists them. Rows are split among several. Default: 0.")
  @Nullable String device;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "CPU threads. Default: one for each processor.")
  @Nullable Integer threads;

  public IncrementalNewton applyTo(IncrementalNewton base) {
    IncrementalNewton solver = base.withBackend(backend);
    solver = device == null ? solver : onDevices(solver, device);
    return threads == null ? solver : solver.withThreads(threads);
  }

  private static IncrementalNewton onDevices(IncrementalNewton solver, String list) {
    if (list.equalsIgnoreCase("all")) {
      return solver.withAllDevices();
    }
    int[] numbers;
    try {
      numbers =
          Stream.of(list.split(",", -1)).map(String::strip).mapToInt(Integer::parseInt).toArray();
    } catch (NumberFormatException e) {
      throw new InvalidInputException(
          "--device takes the numbers of GPUs, as in 0,2, or all, and not " + Words.quote(list));
    }
    return solver.withDevices(numbers);
  }

  public DataReader applyTo(DataReader reader) {
    return threads == null ? reader : reader.withThreads(threads);
  }
}
