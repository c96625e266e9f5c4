package org.incnewton.io.internal.onnx;

import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.columns.TableSchema;
import org.incnewton.io.internal.design.FormulaSchema;
import org.incnewton.io.internal.libsvm.LibsvmSchema;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.numpy.NpySchema;
import org.incnewton.io.internal.onnx.OnnxGraph.Element;

/** A model as an ONNX graph from its raw columns to its predictions. See docs/export.md. */
public final class OnnxExport {
  private static final String MATRIX = "x";
  private static final String OFFSET = "offset";

  /** An ONNX file is one protocol buffer, which must stay under 2 GB. */
  private static final long MOST_COEFFICIENTS = 200_000_000;

  /** The input has a column for each index up to the largest, used or not. */
  private static final long WIDEST_MATRIX = 100_000_000;

  private final GlmModel model;
  private final Schema schema;
  private final OnnxGraph graph;
  private final OnnxInputs inputs;

  /** Builds the graph, or refuses a model that ONNX cannot hold. */
  public OnnxExport(GlmModel model, Schema schema) {
    this(model, schema, false, false);
  }

  /** The same, with inputs in single precision, or with one for each element of a list. */
  public OnnxExport(GlmModel model, Schema schema, boolean floats, boolean splitLists) {
    this.model = model;
    this.schema = schema;
    if ((long) model.columns() * model.outputs() > MOST_COEFFICIENTS) {
      throw new InvalidInputException(
          "an ONNX file holds at most " + Wording.count(MOST_COEFFICIENTS, "coefficient"));
    }
    TableSchema table = FormulaSchema.tableOf(schema).orElse(null);
    Map<String, List<String>> lists =
        table == null || splitLists ? Map.of() : OnnxInputs.lists(table);
    List<String> names =
        new ArrayList<>(table == null ? List.of(MATRIX, OFFSET) : table.usedColumns());
    names.addAll(lists.keySet());
    graph = new OnnxGraph(names);
    inputs = new OnnxInputs(graph, floats);
    lists.forEach(inputs::join);
    OnnxCoefficients coefficients = new OnnxCoefficients(model, graph);
    List<String> addends =
        table == null
            ? List.of(matrixProduct(coefficients))
            : new OnnxTable(schema, graph, inputs, coefficients).addends();
    double[] intercepts =
        IntStream.range(0, model.outputs()).mapToDouble(model::intercept).toArray();
    String margins = graph.numbers(intercepts, intercepts.length);
    for (String addend : addends) {
      margins = graph.node("Add", margins, addend);
    }
    if (!model.targets().isEmpty()) {
      graph.output("prediction", ofTargets(margins), Element.DOUBLE, model.outputs());
    } else if (model.family().classifies()) {
      classify(margins);
    } else {
      graph.output("prediction", graph.squeeze(mean(margins)), Element.DOUBLE);
    }
  }

  private String matrixProduct(OnnxCoefficients coefficients) {
    long[] used = {};
    long width = model.columns();
    if (schema instanceof LibsvmSchema libsvm && width > 0) {
      long[] indices = libsvm.indices();
      long origin = indices[0] == 0 ? 0 : 1;
      long largest = indices[indices.length - 1];
      width = largest - origin + 1;
      if (width > WIDEST_MATRIX) {
        throw new InvalidInputException(
            "the index "
                + largest
                + " would need a matrix of more than "
                + Wording.count(WIDEST_MATRIX, "column"));
      } else if (width > indices.length) {
        used = Arrays.stream(indices).map(index -> index - origin).toArray();
      }
    }
    String all = inputs.matrix(MATRIX, width);
    String rows =
        used.length == 0
            ? all
            : graph.nodeWith("Gather", "axis", 1, all, graph.integers(used, used.length));
    int[] columns = IntStream.range(0, model.columns()).toArray();
    String product = graph.node("MatMul", rows, coefficients.of(columns, columns.length));
    return schema instanceof NpySchema matrix && matrix.hasOffsets()
        ? graph.node("Add", product, inputs.matrix(OFFSET, 1))
        : product;
  }

  private String mean(String margins) {
    return new OnnxFunctions(graph).mean(model.family().link(), margins);
  }

  /** Each target's mean, or its class where the family has no mean. A margin of NaN stays so. */
  private String ofTargets(String margins) {
    double[] classes = model.classes();
    String value =
        classes.length == 0 || model.family().givesProbabilities()
            ? mean(margins)
            : graph.node(
                "Where",
                graph.node("Greater", margins, graph.number(0)),
                graph.number(classes[1]),
                graph.number(classes[0]));
    return graph.node(
        "Where", graph.node("Equal", margins, margins), value, graph.number(Double.NaN));
  }

  private void classify(String margins) {
    double[] classes = model.classes();
    String best;
    if (model.outputs() > 1) {
      best = graph.nodeWith("ArgMax", "axis", 1, margins);
    } else if (model.family().hasDefaultLink()) {
      best = graph.cast(graph.node("Greater", margins, graph.number(0)), Element.INT64);
    } else {
      best = graph.cast(graph.node("Greater", mean(margins), graph.number(0.5)), Element.INT64);
    }
    // A row whose margins are NaN gets one more label, which stands for none.
    String margin = graph.nodeWith("Gather", "axis", 1, margins, graph.integers(new long[1], 1));
    String known = graph.node("Equal", margin, margin);
    String chosen = graph.squeeze(graph.node("Where", known, best, graph.integer(classes.length)));
    if (schema.textLabels().isEmpty()) {
      double[] labels = Arrays.copyOf(classes, classes.length + 1);
      labels[classes.length] = Double.NaN;
      String numbers = graph.numbers(labels, labels.length);
      graph.output("prediction", graph.node("Gather", numbers, chosen), Element.DOUBLE);
    } else {
      List<String> labels = new ArrayList<>(classNames());
      labels.add("");
      graph.output("prediction", graph.node("Gather", graph.texts(labels), chosen), Element.STRING);
    }
    if (model.family().givesProbabilities()) {
      String all = graph.node("Where", known, probabilities(margins), graph.number(Double.NaN));
      graph.output("probabilities", all, Element.DOUBLE, classes.length);
    }
  }

  private String probabilities(String margins) {
    if (model.outputs() > 1) {
      return graph.nodeWith("Softmax", "axis", 1, margins);
    }
    String second = mean(margins);
    return graph.beside(List.of(new OnnxFunctions(graph).minus(1, second), second));
  }

  private List<String> classNames() {
    return Arrays.stream(model.classes()).mapToObj(schema::labelName).toList();
  }

  public void write(OutputStream out) throws IOException {
    Map<String, String> metadata = new LinkedHashMap<>();
    metadata.put("family", model.family().toString());
    if (model.family().classifies()) {
      StringWriter classes = new StringWriter();
      Json.write(classNames(), classes);
      metadata.put("classes", classes.toString().strip());
    }
    if (!model.targets().isEmpty()) {
      StringWriter targets = new StringWriter();
      Json.write(model.targets(), targets);
      metadata.put("targets", targets.toString().strip());
    }
    graph.write(metadata, out);
  }
}
