package org.incnewton.bench;

import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.spi.Backend;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** What every kernel's benchmark shares. Kernels are timed through the back-end interface. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 8, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 9, time = 200, timeUnit = TimeUnit.MILLISECONDS)
@Fork(value = 1, jvmArgsAppend = "--add-modules=jdk.incubator.vector")
public abstract class KernelBenchmark {
  /** The back end. JMH opens it before any set-up that takes it as a parameter. */
  @State(Scope.Benchmark)
  public static class Cpu {
    @Param("1")
    public int threads;

    Backend backend;

    @Setup
    public void open() {
      backend = CpuBackend.open(threads);
    }

    @TearDown
    public void close() {
      backend.close();
    }
  }

  /** Entries that are uniform between −1 and 1. */
  static double[][] randomRows(int rows, int columns) {
    SplittableRandom random = new SplittableRandom(1);
    double[][] table = new double[rows][columns];
    for (double[] row : table) {
      Arrays.setAll(row, column -> random.nextDouble(-1, 1));
    }
    return table;
  }

  static double[] filled(int length, double value) {
    double[] vector = new double[length];
    Arrays.fill(vector, value);
    return vector;
  }
}
