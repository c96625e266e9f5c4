package org.incnewton.cli.solver;

import org.incnewton.BackendChoice;
import org.incnewton.IncrementalNewton;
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
      paramLabel = "N",
      description = "Which GPU, as devices lists them. Default: 0.")
  @Nullable Integer device;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "CPU threads. Default: one for each processor.")
  @Nullable Integer threads;

  public IncrementalNewton applyTo(IncrementalNewton base) {
    IncrementalNewton solver = base.withBackend(backend);
    solver = device == null ? solver : solver.withDevice(device);
    return threads == null ? solver : solver.withThreads(threads);
  }

  public DataReader applyTo(DataReader reader) {
    return threads == null ? reader : reader.withThreads(threads);
  }
}
