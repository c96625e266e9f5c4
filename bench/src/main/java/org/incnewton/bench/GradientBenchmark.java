package org.incnewton.bench;

import org.incnewton.internal.data.DoubleRows;
import org.incnewton.internal.family.Binomial;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.spi.Evaluation;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.RowRange;
import org.incnewton.internal.spi.RowWorkspace;
import org.incnewton.internal.spi.Scaling;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The fused pass that gives a binomial loss, its gradient and its curvature weights. */
public class GradientBenchmark extends KernelBenchmark {
  /** Far more than any cache holds. */
  @Param("100000000")
  public int entries;

  @Param({"100", "784"})
  public int columns;

  private RowWorkspace workspace;
  private RowRange all;
  private double[] coefficients;
  private double[] gradient;

  @Setup
  public void prepare(Cpu cpu) {
    int rows = entries / columns;
    double[] ones = filled(columns, 1);
    GlmProblem problem =
        new GlmProblem(
            new DoubleRows(randomRows(rows, columns), columns),
            filled(rows, 1),
            null,
            null,
            GlmLoss.of(new Binomial()),
            1,
            new Scaling(new double[columns], ones, ones));
    workspace = cpu.backend.open(problem);
    all = RowRange.all(rows);
    coefficients = filled(problem.dimension(), 0.1);
    gradient = new double[problem.dimension()];
  }

  @Benchmark
  public Evaluation pass() {
    return workspace.evaluate(all, coefficients, gradient);
  }
}
