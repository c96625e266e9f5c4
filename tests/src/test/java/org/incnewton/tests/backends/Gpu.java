package org.incnewton.tests.backends;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.BackendChoice;
import org.incnewton.IncrementalNewton;
import org.incnewton.internal.cuda.CudaBackend;
import org.incnewton.internal.cuda.CudaProvider;
import org.incnewton.internal.cuda.driver.Device;

/**
 * The GPUs that tests use: the real ones whose numbers INCNEWTON_TEST_GPU lists, and otherwise the
 * emulator's. A class that uses it needs {@code @Tag(Gpu.TAG)}, which puts it in a JVM of its own.
 */
public final class Gpu {
  public static final String TAG = "device";

  private static final String REAL = System.getenv("INCNEWTON_TEST_GPU");

  private Gpu() {}

  static boolean isReal() {
    return REAL != null;
  }

  /** Makes the GPUs ready, and gives their numbers. */
  public static List<Integer> numbers() {
    if (isReal()) {
      return Stream.of(REAL.split(",")).map(Integer::valueOf).toList();
    }
    Emulator.install();
    return IntStream.range(0, (int) Emulator.get("devices")).boxed().toList();
  }

  /** Their numbers, as the command takes them. */
  public static String option() {
    return numbers().stream().map(String::valueOf).collect(Collectors.joining(","));
  }

  /** A solver that runs on all of them. */
  public static IncrementalNewton use(IncrementalNewton solver) {
    int[] devices = numbers().stream().mapToInt(Integer::intValue).toArray();
    return solver.withBackend(BackendChoice.CUDA).withDevices(devices);
  }

  /** All of them as one back end, without the self-check, whose work would be counted. */
  public static CudaBackend open() {
    return new CudaBackend(CudaProvider.openGroup(numbers()), false);
  }

  static Device openFirst() {
    return CudaProvider.openGroup(numbers().subList(0, 1)).first();
  }
}
