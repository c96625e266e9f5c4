package org.incnewton.spark.internal;

import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.function.Function;
import org.apache.spark.TaskContext;
import org.apache.spark.resource.ResourceInformation;
import org.incnewton.BackendChoice;
import org.incnewton.DeviceException;
import org.incnewton.internal.Backends;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.spi.Backend;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives a task the back end for the cores and the GPU that Spark assigned it, and no others. */
final class TaskBackend {
  private static final Logger LOG = LoggerFactory.getLogger(TaskBackend.class);

  private TaskBackend() {}

  /** Takes a GPU's failure past {@link Backends#run}, which would start the job again. */
  private static final class Midway extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final DeviceException failure;

    Midway(DeviceException failure) {
      this.failure = failure;
    }
  }

  /**
   * Runs a job that can read its rows only once. So under {@code auto} a GPU that fails midway
   * fails the task, and Spark's next attempt at it takes the CPU.
   */
  static <T> T run(BackendChoice choice, Function<Backend, T> job) {
    TaskContext task = TaskContext.get();
    boolean retry = choice == BackendChoice.AUTO && task.attemptNumber() > 0;
    SolverSettings settings =
        settings(retry ? BackendChoice.CPU : choice, task.resourcesJMap(), task.cpus());
    try {
      return Backends.run(
          settings, Double.POSITIVE_INFINITY, opened -> once(job, opened, settings));
    } catch (Midway midway) {
      throw midway.failure;
    }
  }

  private static <T> T once(
      Function<Backend, T> job, Backends.Choice opened, SolverSettings settings) {
    if (settings.backend() == BackendChoice.AUTO && !opened.backend().name().equals("cuda")) {
      LOG.warn("incnewton leaves this task's GPU idle: {}", opened.reason());
    }
    try {
      return job.apply(opened.backend());
    } catch (DeviceException failure) {
      throw new Midway(failure);
    }
  }

  static SolverSettings settings(
      BackendChoice choice, Map<String, ResourceInformation> resources, int cores) {
    OptionalInt gpu = choice == BackendChoice.CPU ? OptionalInt.empty() : assignedGpu(resources);
    if (gpu.isEmpty() && choice == BackendChoice.CUDA) {
      throw new DeviceException(
          "Spark assigned this task no GPU: set spark.executor.resource.gpu.amount and"
              + " spark.task.resource.gpu.amount");
    }
    return SolverSettings.defaults()
        .edit(
            draft -> {
              draft.threads = Math.max(1, cores);
              draft.backend = gpu.isEmpty() ? BackendChoice.CPU : choice;
              draft.devices = List.of(gpu.orElse(0));
            });
  }

  private static OptionalInt assignedGpu(Map<String, ResourceInformation> resources) {
    ResourceInformation gpus = resources.get("gpu");
    if (gpus == null || gpus.addresses().length == 0) {
      return OptionalInt.empty();
    }
    String address = gpus.addresses()[0];
    if (!address.matches("\\d{1,9}")) {
      throw new DeviceException(
          "Spark assigned the GPU '"
              + address
              + "': its discovery script must give CUDA's numbers");
    }
    return OptionalInt.of(Integer.parseInt(address));
  }
}
