package org.incnewton.tests.backends;

import static org.assertj.core.api.Assertions.assertThat;

import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.cuda.CudaBackend;
import org.incnewton.internal.spi.Backend;

/** The back ends that every conformance test runs on. */
public enum Target {
  SCALAR,
  VECTOR,
  CUDA,
  /** Planned for so little memory that rows stream, and every panel is a few rows. */
  CUDA_STREAMED;

  private static final int LITTLE_MEMORY = 40_000;

  public Backend open() {
    return switch (this) {
      case SCALAR -> CpuBackend.scalar(2);
      case VECTOR -> {
        CpuBackend backend = CpuBackend.open(2);
        assertThat(backend.name()).as(backend.reason()).isEqualTo("cpu-simd");
        yield backend;
      }
      case CUDA -> Gpu.open();
      case CUDA_STREAMED -> {
        CudaBackend backend = Gpu.open();
        backend.group().devices().forEach(device -> device.memory().planFor(LITTLE_MEMORY));
        yield backend;
      }
    };
  }
}
