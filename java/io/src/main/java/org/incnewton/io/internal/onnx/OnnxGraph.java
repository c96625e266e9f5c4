package org.incnewton.io.internal.onnx;

import com.google.protobuf.UnsafeByteOperations;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * An ONNX model under construction. A tensor is known by its name. The field numbers are those of
 * onnx.proto, each with its name beside it.
 */
final class OnnxGraph {
  /** The oldest versions that have all the operators used, so that most runtimes can load it. */
  private static final int IR_VERSION = 7;

  private static final int OPERATOR_SET = 13;
  private static final int ML_OPERATOR_SET = 2;
  private static final String ML_DOMAIN = "ai.onnx.ml";

  /** TensorProto.DataType. */
  enum Element {
    FLOAT(1),
    INT64(7),
    STRING(8),
    DOUBLE(11);

    private final int code;

    Element(int code) {
      this.code = code;
    }
  }

  private final ProtoMessage graph = new ProtoMessage().text(/* name */ 2, "incnewton");
  private final Set<String> taken;
  private final Map<Double, String> scalars = new HashMap<>();
  private int tensors;

  /** No other tensor gets the name of one of the inputs. */
  OnnxGraph(Collection<String> inputNames) {
    taken = new HashSet<>(inputNames);
  }

  private String free(String wanted) {
    String name = wanted;
    while (!taken.add(name)) {
      name += "_";
    }
    return name;
  }

  private String fresh() {
    return free("t" + tensors++);
  }

  /** An input of any number of rows. */
  String input(String name, Element element, long width) {
    graph.message(/* input */ 11, valueInfo(name, element, width));
    return name;
  }

  /** An output with an entry for each row, or given a width, a row of entries. */
  void output(String wanted, String tensor, Element element, long... width) {
    String name = free(wanted);
    add(nodeOf("Identity", tensor), name);
    graph.message(/* output */ 12, valueInfo(name, element, width));
  }

  private static ProtoMessage valueInfo(String name, Element element, long... width) {
    ProtoMessage shape = new ProtoMessage();
    shape.message(/* dim */ 1, new ProtoMessage().text(/* dim_param */ 2, "rows"));
    for (long size : width) {
      shape.message(/* dim */ 1, new ProtoMessage().integer(/* dim_value */ 1, size));
    }
    ProtoMessage tensor =
        new ProtoMessage().integer(/* elem_type */ 1, element.code).message(/* shape */ 2, shape);
    return new ProtoMessage()
        .text(/* name */ 1, name)
        .message(/* type */ 2, new ProtoMessage().message(/* tensor_type */ 1, tensor));
  }

  String number(double value) {
    return scalars.computeIfAbsent(value, unused -> numbers(new double[] {value}));
  }

  /** A constant of this shape, whose last index changes fastest. */
  String numbers(double[] values, long... shape) {
    ByteBuffer bytes = littleEndian(values.length);
    bytes.asDoubleBuffer().put(values);
    return constant(raw(bytes), Element.DOUBLE, shape);
  }

  String integer(long value) {
    return integers(new long[] {value}, new long[0]);
  }

  String integers(long[] values, long... shape) {
    ByteBuffer bytes = littleEndian(values.length);
    bytes.asLongBuffer().put(values);
    return constant(raw(bytes), Element.INT64, shape);
  }

  String texts(List<String> values) {
    ProtoMessage tensor = new ProtoMessage();
    values.forEach(value -> tensor.text(/* string_data */ 6, value));
    return constant(tensor, Element.STRING, values.size());
  }

  private static ByteBuffer littleEndian(int entries) {
    return ByteBuffer.allocate(Long.BYTES * entries).order(ByteOrder.LITTLE_ENDIAN);
  }

  private static ProtoMessage raw(ByteBuffer bytes) {
    return new ProtoMessage()
        .bytes(/* raw_data */ 9, UnsafeByteOperations.unsafeWrap(bytes.array()));
  }

  private String constant(ProtoMessage tensor, Element element, long... shape) {
    String name = fresh();
    LongStream.of(shape).forEach(size -> tensor.integer(/* dims */ 1, size));
    tensor.integer(/* data_type */ 2, element.code).text(/* name */ 8, name);
    graph.message(/* initializer */ 5, tensor);
    return name;
  }

  /** Adds an operator, and returns its result. */
  String node(String operator, String... inputs) {
    return add(nodeOf(operator, inputs), fresh());
  }

  /** The same for one with a whole number as an attribute. */
  String nodeWith(String operator, String attribute, long value, String... inputs) {
    return add(
        nodeOf(operator, inputs).message(/* attribute */ 5, whole(attribute, value)), fresh());
  }

  String cast(String tensor, Element to) {
    return nodeWith("Cast", "to", to.code, tensor);
  }

  /** Matrices side by side. */
  String beside(List<String> matrices) {
    return matrices.size() == 1
        ? matrices.get(0)
        : nodeWith("Concat", "axis", 1, matrices.toArray(String[]::new));
  }

  /** Takes away the second axis, whose size is 1. */
  String squeeze(String tensor) {
    return node("Squeeze", tensor, integers(new long[] {1}, 1));
  }

  /** Adds an axis of size 1 in second place. */
  String unsqueeze(String tensor) {
    return node("Unsqueeze", tensor, integers(new long[] {1}, 1));
  }

  /** The position of the level that each text spells, or −1. */
  String positions(String tensor, Map<String, Integer> spellings) {
    ProtoMessage keys = attribute("keys_strings", /* STRINGS */ 8);
    spellings.keySet().forEach(text -> keys.text(/* strings */ 9, text));
    return lookUp(tensor, keys, spellings.values().stream().mapToInt(position -> position));
  }

  /** The position of each whole number among the known ones, or −1. */
  String positions(String tensor, long[] known) {
    ProtoMessage keys = attribute("keys_int64s", /* INTS */ 7);
    LongStream.of(known).forEach(key -> keys.integer(/* ints */ 8, key));
    return lookUp(tensor, keys, IntStream.range(0, known.length));
  }

  private String lookUp(String tensor, ProtoMessage keys, IntStream positions) {
    ProtoMessage values = attribute("values_int64s", /* INTS */ 7);
    positions.forEach(position -> values.integer(/* ints */ 8, position));
    ProtoMessage node = nodeOf("LabelEncoder", tensor).text(/* domain */ 7, ML_DOMAIN);
    List.of(keys, values, whole("default_int64", -1))
        .forEach(attribute -> node.message(/* attribute */ 5, attribute));
    return add(node, fresh());
  }

  private static ProtoMessage attribute(String name, int type) {
    return new ProtoMessage().text(/* name */ 1, name).integer(/* type */ 20, type);
  }

  private static ProtoMessage whole(String name, long value) {
    return attribute(name, /* INT */ 2).integer(/* i */ 3, value);
  }

  private static ProtoMessage nodeOf(String operator, String... inputs) {
    ProtoMessage node = new ProtoMessage().text(/* op_type */ 4, operator);
    List.of(inputs).forEach(input -> node.text(/* input */ 1, input));
    return node;
  }

  private String add(ProtoMessage node, String result) {
    graph.message(/* node */ 1, node.text(/* output */ 2, result));
    return result;
  }

  /** Writes the ModelProto, with the given texts as its metadata. */
  void write(Map<String, String> metadata, OutputStream out) throws IOException {
    ProtoMessage model =
        new ProtoMessage()
            .integer(/* ir_version */ 1, IR_VERSION)
            .text(/* producer_name */ 2, "incnewton")
            .message(/* graph */ 7, graph)
            .message(/* opset_import */ 8, operatorSet("", OPERATOR_SET))
            .message(/* opset_import */ 8, operatorSet(ML_DOMAIN, ML_OPERATOR_SET));
    metadata.forEach(
        (key, value) ->
            model.message(
                /* metadata_props */ 14,
                new ProtoMessage().text(/* key */ 1, key).text(/* value */ 2, value)));
    model.build().writeTo(out);
  }

  private static ProtoMessage operatorSet(String domain, int version) {
    return new ProtoMessage().text(/* domain */ 1, domain).integer(/* version */ 2, version);
  }
}
