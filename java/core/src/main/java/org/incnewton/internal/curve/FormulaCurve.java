package org.incnewton.internal.curve;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.formula.BatchEvaluator;
import org.incnewton.internal.formula.Differentiator;
import org.incnewton.internal.formula.Formula;
import org.incnewton.internal.formula.Graph;
import org.incnewton.internal.formula.Program;
import org.incnewton.internal.search.Expression;
import org.incnewton.internal.spi.CurveProblem;

/** A formula whose names are split into parameters and columns. */
public final class FormulaCurve {
  private final Formula formula;
  private final List<String> parameters;
  private final List<String> columns;

  /** The values of the names that were parameters and are fixed. */
  private final Map<String, Double> constants;

  /** With no parameters named, {@link #on} takes them from a data set. */
  public FormulaCurve(String text, List<String> parameters) {
    formula = Formula.parse(text);
    this.parameters = List.copyOf(parameters);
    List<String> names = formula.names();
    Set<String> seen = new HashSet<>();
    for (String parameter : parameters) {
      if (!seen.add(parameter)) {
        throw new InvalidInputException("the parameter '" + parameter + "' is given twice");
      }
      if (!names.contains(parameter)) {
        throw new InvalidInputException("the formula has no parameter '" + parameter + "'");
      }
    }
    columns = names.stream().filter(name -> !seen.contains(name)).toList();
    constants = Map.of();
  }

  private FormulaCurve(FormulaCurve whole, Map<String, Double> constants) {
    formula = whole.formula;
    parameters = whole.parameters.stream().filter(name -> !constants.containsKey(name)).toList();
    columns = whole.columns;
    this.constants = constants;
  }

  /** This curve with numbers in place of some parameters. */
  FormulaCurve fixing(Map<String, Double> values) {
    return new FormulaCurve(this, values);
  }

  /** This curve, or if it names no parameters, the one whose parameters are not columns here. */
  public FormulaCurve on(LabelledRows data) {
    if (!parameters.isEmpty()) {
      return this;
    }
    boolean unnamed = data.columnNames().isEmpty();
    if (unnamed && !(data.columns() == 1 && columns.contains("x"))) {
      throw new InvalidInputException(
          "name the curve's parameters, or the data set's columns with withColumnNames; only a"
              + " single column called x needs neither");
    }
    List<String> known = unnamed ? List.of("x") : data.columnNames();
    List<String> others = columns.stream().filter(name -> !known.contains(name)).toList();
    if (others.isEmpty()) {
      throw new InvalidInputException("the formula has no parameters: every name is a column");
    }
    if (others.size() > 1 && others.size() == columns.size()) {
      throw new InvalidInputException(
          "none of the formula's names is a column: " + String.join(", ", columns));
    }
    return new FormulaCurve(formula.text(), others);
  }

  public Formula formula() {
    return formula;
  }

  public List<String> parameters() {
    return parameters;
  }

  public List<String> columns() {
    return columns;
  }

  /** The residuals f + offset − y of a data set, and their derivatives. */
  public CurveProblem.Compiled residuals(LabelledRows data) {
    Graph graph = new Graph();
    List<double[]> inputs = read(data);
    int residual = residual(graph, data);
    inputs.add(data.labels());
    int[] variables = new int[parameters.size()];
    Arrays.setAll(variables, graph::argument);
    return new CurveProblem.Compiled(
        Differentiator.compile(graph, inputs.size(), residual, variables),
        inputs.toArray(new double[0][]));
  }

  /** The same residual for a search, with the same inputs. */
  Expression expression(LabelledRows data, Box box) {
    Graph graph = new Graph();
    return new Expression(graph, residual(graph, data), box, labelInput(data) + 1);
  }

  /** f + offset for each row. */
  public double[] values(LabelledRows data, double[] arguments) {
    Graph graph = new Graph();
    double[][] inputs = read(data).toArray(new double[0][]);
    Program program = new Program(graph, inputs.length, build(graph, data));
    return BatchEvaluator.values(program, arguments, inputs, data.rows(), row -> row);
  }

  private int residual(Graph graph, LabelledRows data) {
    return graph.subtract(build(graph, data), graph.input(labelInput(data)));
  }

  private int labelInput(LabelledRows data) {
    return columns.size() + (data.offsets() == null ? 0 : 1);
  }

  private int build(Graph graph, LabelledRows data) {
    Map<String, Integer> meanings = new HashMap<>();
    for (int j = 0; j < parameters.size(); j++) {
      meanings.put(parameters.get(j), graph.argument(j));
    }
    for (int k = 0; k < columns.size(); k++) {
      meanings.put(columns.get(k), graph.input(k));
    }
    constants.forEach((name, value) -> meanings.put(name, graph.number(value)));
    int value = formula.build(graph, meanings, "a parameter or a column");
    return data.offsets() == null ? value : graph.add(value, graph.input(columns.size()));
  }

  /** The inputs that {@link #build} expects: the formula's columns, and then any offsets. */
  private List<double[]> read(LabelledRows data) {
    int[] places = columns.stream().mapToInt(name -> find(name, data)).toArray();
    List<double[]> inputs = new ArrayList<>(List.of(extract(data.design(), places)));
    for (int k = 0; k < places.length; k++) {
      double[] column = inputs.get(k);
      for (int row = 0; row < column.length; row++) {
        if (!Double.isFinite(column[row]) && data.weight(row) > 0) {
          throw InvalidInputException.inCell(
              row, places[k], columns.get(k), "the value is " + column[row]);
        }
      }
    }
    if (data.offsets() != null) {
      inputs.add(data.offsets());
    }
    return inputs;
  }

  private int find(String name, LabelledRows data) {
    List<String> names = data.columnNames();
    if (names.isEmpty() && data.columns() == 1 && columns.size() == 1) {
      return 0;
    }
    int place = names.indexOf(name);
    if (place < 0) {
      String hint = names.isEmpty() ? "; name the data set's columns with withColumnNames" : "";
      throw formula.faultAt(name, "'" + name + "' is not a parameter or a column" + hint);
    }
    if (place != names.lastIndexOf(name)) {
      throw formula.faultAt(name, "the data set has two columns called '" + name + "'");
    }
    return place;
  }

  private static double[][] extract(Design design, int[] places) {
    if (design instanceof CodedColumns coded && coded.codes().length == 0) {
      return Arrays.stream(places).mapToObj(j -> coded.numbers()[j]).toArray(double[][]::new);
    }
    double[][] extracted = new double[places.length][design.rows()];
    int[] indices = new int[design.longestRow()];
    double[] values = new double[design.longestRow()];
    for (int row = 0; row < design.rows(); row++) {
      int count = design.readRow(row, indices, values);
      for (int k = 0; k < places.length; k++) {
        int at = Arrays.binarySearch(indices, 0, count, places[k]);
        extracted[k][row] = at < 0 ? 0 : values[at];
      }
    }
    return extracted;
  }
}
