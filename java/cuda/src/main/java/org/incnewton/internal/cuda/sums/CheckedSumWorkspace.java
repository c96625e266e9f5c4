package org.incnewton.internal.cuda.sums;

import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.rows.FormulaSource;
import org.incnewton.internal.selfcheck.SparseCheck;
import org.incnewton.internal.selfcheck.SumCheck;
import org.incnewton.internal.spi.AssembledHessian;
import org.incnewton.internal.spi.Backend;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.SumPattern;
import org.incnewton.internal.spi.SumProblem;
import org.incnewton.internal.spi.SumWorkspace;
import org.incnewton.internal.spi.Variable;
import org.incnewton.internal.vector.SparseAlgebra;
import org.incnewton.internal.vector.Vector;

/**
 * A sum on a GPU whose kernels are held against the CPU before their first use. A formula has a
 * domain of its own, so the check waits for a point of the fit.
 */
public final class CheckedSumWorkspace implements SumWorkspace {
  private final Device device;
  private final SumProblem problem;
  private final SumWorkspace workspace;
  private final BiConsumer<Object, Consumer<Backend>> checker;
  private final Set<List<Object>> passed = new HashSet<>();
  private final double[] lastPoint;
  private Components.Order lastOrder = Components.Order.EXACT;

  /** {@code checker} runs a check on the device, and notes under the key that it passed. */
  public CheckedSumWorkspace(
      Device device, SumProblem problem, BiConsumer<Object, Consumer<Backend>> checker) {
    this.device = device;
    this.problem = problem;
    this.checker = checker;
    workspace = new CudaSumWorkspace(device, problem);
    lastPoint = new double[problem.unknowns()];
  }

  @Override
  public double evaluate(
      int from, int to, double[] point, Components.Order order, double[] gradient) {
    System.arraycopy(point, 0, lastPoint, 0, lastPoint.length);
    lastOrder = order;
    check(SumCheck.Use.PRODUCTS);
    return workspace.evaluate(from, to, point, order, gradient);
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    workspace.multiply(vector, product);
  }

  @Override
  public SparseAlgebra algebra() {
    checker.accept(SparseAlgebra.class, SparseCheck::run);
    return workspace.algebra();
  }

  @Override
  public void multiply(Vector vector, Vector product) {
    workspace.multiply(vector, product);
  }

  @Override
  public Optional<AssembledHessian> openHessian(SumPattern pattern) {
    return workspace.openHessian(pattern).map(CheckedHessian::new);
  }

  /** Has each use checked before it is made. */
  private final class CheckedHessian implements AssembledHessian {
    private final AssembledHessian hessian;

    CheckedHessian(AssembledHessian hessian) {
      this.hessian = hessian;
    }

    @Override
    public void assemble(double share) {
      check(SumCheck.Use.ENTRIES);
      hessian.assemble(share);
    }

    @Override
    public double[] entries() {
      return hessian.entries();
    }

    @Override
    public void diagonal(double[] diagonal) {
      hessian.diagonal(diagonal);
    }

    @Override
    public void multiply(Vector vector, Vector product) {
      hessian.multiply(vector, product);
    }

    @Override
    public void addTo(Curvature matrix) {
      check(SumCheck.Use.DENSE);
      hessian.addTo(matrix);
    }
  }

  @Override
  public void diagonal(double[] diagonal) {
    workspace.diagonal(diagonal);
  }

  @Override
  public void assemble(SumPattern pattern, double share, double[] entries) {
    check(SumCheck.Use.ENTRIES);
    workspace.assemble(pattern, share, entries);
  }

  @Override
  public void addTo(SumPattern pattern, Curvature matrix) {
    check(SumCheck.Use.DENSE);
    workspace.addTo(pattern, matrix);
  }

  @Override
  public boolean isSemidefinite() {
    return workspace.isSemidefinite();
  }

  private void check(SumCheck.Use use) {
    List<Object> occasion = List.of(lastOrder, use);
    if (passed.contains(occasion)) {
      return;
    }
    Object kind = List.of(use, problem.parts().stream().map(this::kindOf).toList());
    if (!device.hasPassed(kind)) {
      SumCheck check = new SumCheck(problem, lastPoint, lastOrder, use);
      if (!check.isTelling()) {
        return;
      }
      checker.accept(kind, check::run);
    }
    passed.add(occasion);
  }

  /** What decides which kernels a part runs. */
  private Object kindOf(Components part) {
    return List.of(
        FormulaSource.sum(part, lastOrder),
        part.variables().stream()
            .map(each -> (each instanceof Variable.Dot dot ? dot.rows() : each).getClass())
            .toList());
  }

  @Override
  public void close() {
    workspace.close();
  }
}
