package org.incnewton.bench;

import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.Precision;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The two ways to fold a block of rows into a factor, to show where each is the cheaper. */
public class FactorUpdateBenchmark extends KernelBenchmark {
  @Param("785")
  public int dimension;

  @Param({"1", "16", "256"})
  public int rows;

  private Curvature hessian;
  private double[][] block;
  private double[] ones;

  @Setup
  public void prepare(Cpu cpu) {
    hessian = cpu.backend.curvature(dimension, Precision.FLOAT64);
    block = randomRows(rows, dimension);
    ones = filled(dimension, 1);
    hessian.resetFactor(ones);
  }

  @Benchmark
  public void update() {
    hessian.updateFactor(block, rows);
  }

  @Benchmark
  public int addAndRefactor() {
    hessian.addRows(block, rows);
    return hessian.factor(ones);
  }
}
