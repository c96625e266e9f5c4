package org.incnewton.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.incnewton.io.Samples.READER;
import static org.incnewton.io.Samples.source;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxJavaType;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.Link;
import org.incnewton.internal.formula.Formula;
import org.incnewton.io.internal.model.JsonObject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** onnxruntime predicts from an exported model what {@link SavedModel#predict} does. */
class OnnxTest {
  private static final OrtEnvironment RUNTIME = OrtEnvironment.getEnvironment();
  private static final double TOLERANCE = 1e-5;

  @TempDir Path folder;

  static Stream<Family> everyFamilyAndLink() {
    List<Family> all = new ArrayList<>(List.of(Family.custom("log(cosh(y - eta))")));
    for (String name : Family.names()) {
      for (Link link : Link.values()) {
        try {
          all.add(Family.named(name).withLink(link));
        } catch (InvalidInputException doesNotSuit) {
          all.add(Family.named(name));
        }
      }
    }
    return all.stream().distinct();
  }

  /** Seeded coefficients, so that every column matters whatever a fit would make of it. */
  private static SavedModel model(Family family, Encoding encoding) {
    int classes = family.classifies() ? Math.max(2, encoding.textLabels().size()) : 0;
    int outputs = family.equals(Family.multinomial()) ? classes : 1;
    Random random = new Random(1);
    double[][] coefficients = new double[outputs][];
    for (int k = 0; k < outputs; k++) {
      coefficients[k] = random.doubles(encoding.columnNames().size(), -1, 1).toArray();
    }
    double[] labels = Stream.iterate(0, k -> k + 1).limit(classes).mapToDouble(k -> k).toArray();
    double[] intercepts = random.doubles(outputs, -1, 1).toArray();
    return SavedModel.of(GlmModel.of(family, labels, intercepts, coefficients), encoding);
  }

  private static String rows() throws IOException {
    return Files.readString(FormulasAgainstRTest.ROWS);
  }

  @ParameterizedTest
  @MethodSource("everyFamilyAndLink")
  void aTableOfNumbersAndCategories(Family family) throws IOException, OrtException {
    String target =
        family.equals(Family.multinomial()) ? "c" : family.classifies() ? "passed" : "y";
    DataReader reader =
        READER
            .withTarget(target)
            .withFeatures(List.of("x", "a", "rank"))
            .withCategorical(List.of("rank"))
            .withAbsorbed(List.of("b"))
            .withOffset("z")
            .withExposure("years");
    assertAgrees(model(family, Samples.read(reader, rows()).encoding()), rows());
  }

  @ParameterizedTest
  @MethodSource("org.incnewton.io.FormulasAgainstRTest#casesWithFunctions")
  void aFormula(JsonObject r) throws IOException, OrtException {
    Encoding encoding = Samples.read(READER.withFormula(r.text("formula")), rows()).encoding();
    String later = Files.readString(FormulasAgainstRTest.LATER);
    assertAgrees(
        model(Family.named(r.text("family")), encoding),
        rows() + later.substring(later.indexOf('\n') + 1));
  }

  @ParameterizedTest
  @ValueSource(strings = {"binomial", "poisson", "squared-hinge"})
  void manyTargets(String family) throws IOException, OrtException {
    String table = "a,x,b,g\n1,0.5,0,u\n0,-1,1,v\n1,2,1,u\n0,0.3,0,v\n1,0.1,0,v\n";
    SavedModel saved =
        ModelFitter.create()
            .withReader(READER.withTargets(List.of("a,b")))
            .withFamily(Family.named(family))
            .withSettings(glm -> glm.withL2(0.1))
            .fit(source(table))
            .saved();
    List<Prediction> expected = new ArrayList<>();
    saved.predict(READER, source(table), expected::add);
    try (OrtSession session = export(saved);
        OrtSession.Result result = session.run(inputs(session, table))) {
      double[][] found = (double[][]) result.get(0).getValue();
      for (int row = 0; row < 5; row++) {
        assertThat(found[row])
            .hasSize(2)
            .containsExactly(expected.get(row).values(), within(TOLERANCE));
      }
    }
  }

  @Test
  void aRelativeRisk() throws IOException, OrtException {
    DataReader reader = READER.withFormula("Surv(years, y > 1) ~ x + a + strata(b) + offset(z)");
    assertAgrees(model(Family.cox(), Samples.read(reader, rows()).encoding()), rows());
  }

  @Test
  void interactionsOfManyClasses() throws IOException, OrtException {
    DataReader reader =
        READER.withFormula("c ~ poly(x, 2) * a * b + z:ns(years, 2) + a:factor(rank) + offset(z)");
    assertAgrees(model(Family.multinomial(), Samples.read(reader, rows()).encoding()), rows());
  }

  @Test
  void everyFunction() throws IOException, OrtException {
    List<String> terms =
        new ArrayList<>(List.of("I(x^0)", "I(x^z)", "log(1 + exp(z))", "log(cosh(z))"));
    Formula.functions()
        .forEach(
            (name, function) -> terms.add(name + (function.operands() == 1 ? "(x)" : "(x, z)")));
    String table = "y,x,z\n1,0.25,-3\n2,0.99999999,2\n3,1,0.5\n";
    DataReader reader = READER.withFormula("y ~ " + String.join(" + ", terms));
    assertAgrees(model(Family.gaussian(), Samples.read(reader, table).encoding()), table);
  }

  @Test
  void aThresholdAtAPowerAndALevelInAnotherCase() throws IOException, OrtException {
    String table =
        "y,x,g\n1,1000,East\n2,0.001,EAST\n3,1e15,west\n4,536870912,West\n5,999.999,east\n";
    DataReader reader =
        READER.withFormula(
            "y ~ g + I(log10(x) >= 3) + floor(log(x, 10)) + ceiling(log10(x)) + I(log2(x) == 29)");
    LoadedData data = Samples.read(reader, table);
    assertThat(Samples.matrix(data)[0]).containsExactly(1, 3, 3, 0, 1, 0);
    assertThat(Samples.matrix(data)[3]).containsExactly(4, 8, 9, 1, 1, 1);
    assertAgrees(model(Family.gaussian(), data.encoding()), table);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "I(x > 1)",
        "I((x <= 1) * 2)",
        "pmax(x, 1)",
        "I(x^0)",
        "cut(x, 3)",
        "ifelse(x > 1, 1, 2)",
        "bs(x)"
      })
  void nanGivesNoPrediction(String term) throws IOException, OrtException {
    Encoding encoding = Samples.read(READER.withFormula("y ~ " + term), rows()).encoding();
    try (OrtSession session = export(model(Family.gaussian(), encoding));
        OrtSession.Result result = session.run(inputs(session, "x\nNaN\n1\n"))) {
      assertThat(((double[]) result.get(0).getValue())[0]).isNaN();
      assertThat(((double[]) result.get(0).getValue())[1]).isFinite();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"y ~ .", "y ~ `v[2]` + I(`v[0]` > 1) + `v[1]`:g"})
  void aListIsOneMatrixOfFloatsOnRequest(String formula) throws IOException, OrtException {
    String table = "y,v[0],v[1],v[2],g\n1,0.5,2,3,a\n2,4,-5,0.25,b\n";
    SavedModel saved =
        model(Family.gaussian(), Samples.read(READER.withFormula(formula), table).encoding());
    Path file = folder.resolve("floats.onnx");
    OnnxWriter.create().withFloatInputs(true).write(saved, file);
    Map<String, OnnxTensor> inputs =
        Map.of(
            "v",
            OnnxTensor.createTensor(RUNTIME, new float[][] {{0.5f, 2, 3}, {4, -5, 0.25f}}),
            "g",
            OnnxTensor.createTensor(RUNTIME, new String[][] {{"a"}, {"b"}}));
    try (OrtSession session = RUNTIME.createSession(file.toString());
        OrtSession.Result result = session.run(inputs)) {
      assertThat(session.getInputNames()).containsExactly("v", "g");
      assertAgrees(saved, source(table), result);
    }
    OnnxWriter.create().withSplitLists(true).write(saved, file);
    try (OrtSession session = RUNTIME.createSession(file.toString())) {
      assertThat(session.getInputNames()).containsExactly("v[0]", "v[1]", "v[2]", "g");
    }
  }

  @Test
  void aMatrixTakesItsOffsets() throws IOException, OrtException {
    Path values = Files.writeString(folder.resolve("values.txt"), "1\n2\n");
    Encoding encoding =
        Samples.read(
                READER.withLabels(values).withOffset(values.toString()), Samples.npy("2, 1", 1, 2))
            .encoding();
    GlmModel model =
        GlmModel.of(Family.gaussian(), new double[0], new double[] {1}, new double[][] {{2}});
    Map<String, OnnxTensor> inputs =
        Map.of(
            "x",
            OnnxTensor.createTensor(RUNTIME, new double[][] {{3}}),
            "offset",
            OnnxTensor.createTensor(RUNTIME, new double[][] {{10}}));
    try (OrtSession session = export(SavedModel.of(model, encoding));
        OrtSession.Result result = session.run(inputs)) {
      assertThat((double[]) result.get(0).getValue()).containsExactly(17);
    }
  }

  @Test
  void columnsMayHaveTheNamesOfTensors() throws IOException, OrtException {
    String table = "y,t0,t1,prediction\n1,2,u,4\n2,3,ü,5\n";
    assertAgrees(model(Family.gaussian(), Samples.read(READER, table).encoding()), table);
  }

  @Test
  void anUnseenLevelGivesNoPrediction() throws IOException, OrtException {
    Encoding encoding = Samples.read(READER.withFormula("c ~ a * x"), rows()).encoding();
    try (OrtSession session = export(model(Family.multinomial(), encoding));
        OrtSession.Result result = session.run(inputs(session, "a,x\nsouth,1\neast,1\n"))) {
      String[] labels = (String[]) result.get(0).getValue();
      assertThat(labels[0]).isEmpty();
      assertThat(labels[1]).isIn(encoding.textLabels());
      assertThat(((double[][]) result.get(1).getValue())[0]).containsOnly(Double.NaN);
    }
  }

  @Test
  void aModelOfAMatrixTakesOneMatrix() throws IOException, OrtException {
    double[][] coefficients = {{1, -2}, {0, 0.5}, {-1, 1.5}};
    GlmModel model =
        GlmModel.of(Family.multinomial(), new double[] {-1, 4, 7}, new double[3], coefficients);
    assertAgrees(
        SavedModel.of(model),
        source(Samples.npy("2, 2", 1, 2, 3, -4)),
        new double[][] {{1, 2}, {3, -4}});

    String libsvm = "-1 2:1 4:2\n4 2:3 4:-4\n7 4:1\n";
    SavedModel gapped = SavedModel.of(model, Samples.read(READER, libsvm).encoding());
    assertAgrees(
        gapped, source(libsvm), new double[][] {{9, 1, 9, 2}, {9, 3, 9, -4}, {9, 0, 9, 1}});

    SavedModel huge = SavedModel.of(model, Samples.read(READER, "1 1:1 5000000000:2\n").encoding());
    assertThatThrownBy(() -> export(huge)).hasMessageContaining("index 5000000000");
  }

  private OrtSession export(SavedModel saved) throws IOException, OrtException {
    Path file = folder.resolve("model.onnx");
    saved.writeOnnx(file);
    OrtSession.SessionOptions options = new OrtSession.SessionOptions();
    options.setIntraOpNumThreads(1);
    return RUNTIME.createSession(file.toString(), options);
  }

  /** Each input that the session declares, from the table's column of that name. */
  private static Map<String, OnnxTensor> inputs(OrtSession session, String table)
      throws OrtException {
    List<List<String>> lines = table.lines().map(line -> List.of(line.split(","))).toList();
    Map<String, OnnxTensor> inputs = new HashMap<>();
    for (NodeInfo input : session.getInputInfo().values()) {
      int column = lines.get(0).indexOf(input.getName());
      Stream<String> cells = lines.stream().skip(1).map(line -> line.get(column));
      Object values =
          ((TensorInfo) input.getInfo()).type == OnnxJavaType.STRING
              ? cells.map(cell -> new String[] {cell}).toArray(String[][]::new)
              : cells.map(cell -> new double[] {Double.parseDouble(cell)}).toArray(double[][]::new);
      inputs.put(input.getName(), OnnxTensor.createTensor(RUNTIME, values));
    }
    return inputs;
  }

  private void assertAgrees(SavedModel saved, String table) throws IOException, OrtException {
    try (OrtSession session = export(saved);
        OrtSession.Result result = session.run(inputs(session, table))) {
      assertAgrees(saved, source(table), result);
    }
  }

  private void assertAgrees(SavedModel saved, DataSource source, double[][] matrix)
      throws IOException, OrtException {
    try (OrtSession session = export(saved);
        OrtSession.Result result =
            session.run(Map.of("x", OnnxTensor.createTensor(RUNTIME, matrix)))) {
      assertAgrees(saved, source, result);
    }
  }

  private static void assertAgrees(SavedModel saved, DataSource source, OrtSession.Result result)
      throws IOException, OrtException {
    List<Prediction> expected = new ArrayList<>();
    saved.predict(READER, source, expected::add);
    Object values = result.get(0).getValue();
    assertThat(Array.getLength(values)).isEqualTo(expected.size());
    boolean givesProbabilities = saved.model().family().givesProbabilities();
    assertThat(result.size()).isEqualTo(givesProbabilities ? 2 : 1);
    double[][] probabilities =
        givesProbabilities ? (double[][]) result.get(1).getValue() : new double[expected.size()][0];
    for (int row = 0; row < expected.size(); row++) {
      Prediction ours = expected.get(row);
      if (values instanceof String[] labels) {
        assertThat(labels[row]).isEqualTo(ours.label());
      } else {
        double slack = TOLERANCE * Math.max(1, Math.abs(ours.value()));
        assertThat(((double[]) values)[row]).isCloseTo(ours.value(), within(slack));
      }
      assertThat(probabilities[row]).containsExactly(ours.probabilities(), within(TOLERANCE));
    }
  }
}
