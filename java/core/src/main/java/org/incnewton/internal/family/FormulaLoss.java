package org.incnewton.internal.family;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Differentiator;
import org.incnewton.internal.formula.Formula;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Operation;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.link.LinkFunction;
import org.incnewton.internal.spi.Loss;
import org.incnewton.internal.spi.LossBatch;

/**
 * A user's loss ℓ(y, η). Its program takes η and y to ℓ, ℓ′ and a curvature.
 *
 * <p>The loss need not be convex, but the methods need a Hessian that is positive semidefinite. So
 * the curvature is at least a small share of |ℓ′| / (1 + |η − y|), much as in the tails of the
 * built-in Huber loss, and is that where ℓ″ is not finite. That changes the path and never the
 * answer, because the value and the slope stay exact.
 */
public final class FormulaLoss implements ResponseFamily, Loss {
  private static final long serialVersionUID = 1;

  /** What travels to a cluster's executors, which compile it again. */
  private record Source(String text) implements Serializable {
    private Object readResolve() {
      return new FormulaLoss(text);
    }
  }

  private final String text;
  private final Program program;
  private final ThreadLocal<BatchEvaluator> evaluators = new ThreadLocal<>();

  public FormulaLoss(String text) {
    this.text = text;
    Formula formula = Formula.parse(text);
    Graph graph = new Graph();
    int margin = graph.input(0);
    int label = graph.input(1);
    int value = formula.build(graph, Map.of("eta", margin, "y", label), "eta or y");
    if (!formula.names().contains("eta")) {
      throw new InvalidInputException("the loss must depend on eta, the linear predictor");
    }
    int slope = Differentiator.of(graph, value, margin)[0];
    int second = Differentiator.of(graph, slope, margin)[0];
    int distance = graph.apply(Operation.ABS, graph.subtract(margin, label));
    int substitute =
        graph.divide(
            graph.multiply(graph.number(Huber.TAIL_CURVATURE), graph.apply(Operation.ABS, slope)),
            graph.add(graph.number(1), distance));
    program = new Program(graph, 2, value, slope, largerOf(graph, second, substitute));
  }

  private static int largerOf(Graph graph, int preferred, int substitute) {
    int usable =
        graph.multiply(
            graph.apply(Operation.GREATER, preferred, substitute),
            graph.apply(Operation.GREATER, graph.number(Double.MAX_VALUE), preferred));
    return graph.add(
        graph.apply(Operation.CHAIN, usable, preferred),
        graph.apply(Operation.CHAIN, graph.subtract(graph.number(1), usable), substitute));
  }

  private Object writeReplace() {
    return new Source(text);
  }

  @Override
  public String name() {
    return "custom";
  }

  @Override
  public LabelKind labels() {
    return LabelKind.ANY;
  }

  @Override
  public boolean isConvex(LinkFunction link) {
    return false;
  }

  @Override
  public boolean hasFlatPieces() {
    return true;
  }

  @Override
  public boolean mayDiverge() {
    return true;
  }

  public String text() {
    return text;
  }

  public Program program() {
    return program;
  }

  /** The program's uniforms, which are all constants. */
  public double[] constants() {
    return program.uniforms(new double[0]);
  }

  /** Of the intercepts that the usual links give for a mean label, the one of least loss. */
  @Override
  public double startMargin(LinkFunction link, double[] labels, double mean) {
    int count = Math.min(labels.length, LossBatch.CAPACITY);
    BatchEvaluator evaluator = new BatchEvaluator(program, count);
    evaluator.setUniforms(constants(), count);
    Arrays.setAll(evaluator.input(1), i -> labels[(int) ((long) i * labels.length / count)]);
    double best = 0;
    double least = Double.POSITIVE_INFINITY;
    for (double intercept : new double[] {0, mean, Math.log(mean), 1 / mean}) {
      Arrays.fill(evaluator.input(0), intercept);
      evaluator.run(count);
      double loss = Arrays.stream(evaluator.output(0)).sum();
      if (Double.isFinite(intercept + loss) && loss < least) {
        best = intercept;
        least = loss;
      }
    }
    return best;
  }

  @Override
  public void evaluate(LossBatch batch) {
    BatchEvaluator evaluator = evaluators.get();
    if (evaluator == null) {
      evaluator = new BatchEvaluator(program, LossBatch.CAPACITY);
      evaluator.setUniforms(constants(), LossBatch.CAPACITY);
      evaluators.set(evaluator);
    }
    int count = batch.count;
    System.arraycopy(batch.margins[0], 0, evaluator.input(0), 0, count);
    System.arraycopy(batch.labels, 0, evaluator.input(1), 0, count);
    evaluator.runQuickly(count, batch.functions::exp);
    if (hasNaN(evaluator.output(2), count)) {
      evaluator.run(count, batch.functions::exp);
    }
    System.arraycopy(evaluator.output(0), 0, batch.values, 0, count);
    System.arraycopy(evaluator.output(1), 0, batch.slopes[0], 0, count);
    System.arraycopy(evaluator.output(2), 0, batch.curvatures[0], 0, count);
  }

  /** A quick run carries a NaN in either derivative through to the curvature. */
  private static boolean hasNaN(double[] curvatures, int count) {
    for (int i = 0; i < count; i++) {
      if (Double.isNaN(curvatures[i])) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof FormulaLoss loss && text.equals(loss.text);
  }

  @Override
  public int hashCode() {
    return text.hashCode();
  }
}
