package org.incnewton.bench;

import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Adding rows to a Hessian, factoring it and solving with the factor. Packing is included. */
public class CurvatureBenchmark extends KernelBenchmark {
  @Param({"FLOAT32", "FLOAT64"})
  public Precision precision;

  @Param("785")
  public int dimension;

  @Param("4096")
  public int rows;

  private Curvature hessian;
  private double[][] block;
  private double[] ones;

  @Setup
  public void prepare(Cpu cpu) {
    hessian = cpu.backend.curvature(dimension, precision);
    block = randomRows(rows, dimension);
    ones = filled(dimension, 1);
    rankUpdate();
    cholesky();
  }

  @Benchmark
  public void rankUpdate() {
    hessian.addRows(block, rows);
  }

  @Benchmark
  public void cholesky() {
    if (hessian.factor(ones) != Curvature.FACTORED) {
      throw new IllegalStateException("the factorisation stopped early, so its time means nothing");
    }
  }

  @Benchmark
  public double[] solve() {
    double[] vector = ones.clone();
    hessian.solve(vector);
    return vector;
  }
}
