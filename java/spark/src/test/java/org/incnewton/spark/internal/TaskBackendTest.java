package org.incnewton.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Map;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.resource.ResourceInformation;
import org.incnewton.BackendChoice;
import org.incnewton.DeviceException;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.spi.Backend;
import org.incnewton.spark.TestCluster;
import org.junit.jupiter.api.Test;

class TaskBackendTest {
  private static Map<String, ResourceInformation> gpu(String address) {
    return Map.of("gpu", new ResourceInformation("gpu", new String[] {address}));
  }

  @Test
  void aTaskTakesWhatItWasAssigned() {
    SolverSettings settings = TaskBackend.settings(BackendChoice.AUTO, gpu("3"), 4);
    assertThat(settings.backend()).isEqualTo(BackendChoice.AUTO);
    assertThat(settings.devices()).containsExactly(3);
    assertThat(settings.threads()).isEqualTo(4);
  }

  @Test
  void aTaskNeverTakesAnotherGpu() {
    assertThat(TaskBackend.settings(BackendChoice.AUTO, Map.of(), 1).backend())
        .isEqualTo(BackendChoice.CPU);
    assertThatThrownBy(() -> TaskBackend.settings(BackendChoice.CUDA, Map.of(), 1))
        .hasMessageContaining("spark.task.resource.gpu.amount");
    assertThatThrownBy(() -> TaskBackend.settings(BackendChoice.CUDA, gpu("GPU-8f6c"), 1))
        .hasMessageContaining("'GPU-8f6c'");
  }

  @Test
  void afterAGpuFailsTheRetryTakesTheCpuUnlessTheGpuWasDemanded() {
    TestCluster.requireGpus();
    assertThat(runWithABrokenGpu(BackendChoice.AUTO)).containsExactly("cpu-scalar at attempt 1");
    assertThatThrownBy(() -> runWithABrokenGpu(BackendChoice.CUDA))
        .hasCauseInstanceOf(DeviceException.class);
  }

  private static List<String> runWithABrokenGpu(BackendChoice choice) {
    return new JavaSparkContext(TestCluster.spark().sparkContext())
        .parallelize(List.of(0), 1)
        .map(ignored -> TaskBackend.run(choice, TaskBackendTest::failOnGpu))
        .collect();
  }

  private static String failOnGpu(Backend backend) {
    if (backend.name().equals("cuda")) {
      throw new DeviceException("a failure for the test");
    }
    return backend.name() + " at attempt " + TaskContext.get().attemptNumber();
  }
}
