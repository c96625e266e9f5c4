package org.incnewton.io.internal.onnx;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.incnewton.GlmModel;

/** A model's coefficients, as constants of an ONNX graph. */
final class OnnxCoefficients {
  private final OnnxGraph graph;
  private final double[][] byOutput;

  OnnxCoefficients(GlmModel model, OnnxGraph graph) {
    this.graph = graph;
    byOutput =
        IntStream.range(0, model.outputs()).mapToObj(model::coefficients).toArray(double[][]::new);
  }

  /** Those of the given columns, in this shape with one more axis for the outputs. */
  String of(int[] columns, long... shape) {
    int outputs = byOutput.length;
    double[] values = new double[columns.length * outputs];
    Arrays.setAll(values, k -> byOutput[k % outputs][columns[k / outputs]]);
    long[] withOutputs = Arrays.copyOf(shape, shape.length + 1);
    withOutputs[shape.length] = outputs;
    return graph.numbers(values, withOutputs);
  }
}
