package org.incnewton.internal.cuda.rows;

import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.cuda.loading.KernelSource;
import org.incnewton.internal.formula.Differentiator;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.formula.SumFormula;
import org.incnewton.internal.spi.Components;
import org.incnewton.internal.spi.Variable;

/** The kernels that are generated for some sums, for the real compiler to try. */
final class SumSources {
  private SumSources() {}

  /** A pose graph's component, and one with each function that only sums have. */
  static Stream<KernelSource> generated() {
    return Stream.of(
        source(
            6,
            "u = xj - xi; v = yj - yi; w = aj - ai - turn; 25*(cos(ai)*u + sin(ai)*v - dx)^2"
                + " + 25*(cos(ai)*v - sin(ai)*u - dy)^2 + 50*atan2(sin(w), cos(w))^2"),
        source(
            2,
            "lgamma(a*b) - log(normcdf(a + t)) + normcdf(b) + logistic(a) + log1pexp(b*t)"
                + " + if(t > 1, a^2, -b)"));
  }

  /** The formula's first names are its variables, and the others are columns. */
  private static KernelSource source(int variables, String text) {
    SumFormula formula = SumFormula.parse(text, false);
    List<SumFormula.Reference> names = formula.references();
    Graph graph = new Graph();
    int value = formula.build(graph, name -> graph.input(names.indexOf(name)))[0];
    int[] leaves = IntStream.range(0, variables).map(graph::input).toArray();
    int[] slopes = Differentiator.of(graph, value, leaves);
    List<Components.Pair> pairs = Components.Pair.all(variables);
    IntStream.Builder outputs = IntStream.builder().add(value);
    IntStream.of(slopes).forEach(outputs);
    for (Components.Pair pair : pairs) {
      outputs.add(Differentiator.of(graph, slopes[pair.first()], leaves)[pair.second()]);
    }
    Program program = new Program(graph, names.size(), outputs.build().toArray());
    Components part =
        new Components(
            1,
            Collections.nCopies(variables, new Variable.Indexed(0, 1, new int[1])),
            pairs,
            new Components.Compiled(Map.of(Components.Order.EXACT, program), new double[0][]));
    return FormulaSource.sum(part, Components.Order.EXACT);
  }
}
