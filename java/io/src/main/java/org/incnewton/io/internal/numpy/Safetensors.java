package org.incnewton.io.internal.numpy;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.CharConversionException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;

/**
 * Finds an array in a .safetensors file: a JSON object that places each tensor, then their bytes.
 */
final class Safetensors {
  private static final int LONGEST_HEADER = 10_000_000;
  private static final String DAMAGED = "the .safetensors header is damaged";
  private static final Pattern SUPPORTED = Pattern.compile("(F|BF|I|U)16|[FIU](32|64)|[IU]8|BOOL");

  private record Tensor(String name, String type, double[] shape, long from, long to) {
    boolean isColumn() {
      return shape.length == 1 || (shape.length == 2 && shape[1] == 1);
    }
  }

  private Safetensors() {}

  /** The only tensor; or else the only matrix, or for {@code labels} the only single column. */
  static NpyArray open(InputStream in, boolean labels, Origin origin) throws IOException {
    long length =
        ByteBuffer.wrap(ArrayHeader.exactly(in, Long.BYTES, origin))
            .order(ByteOrder.LITTLE_ENDIAN)
            .getLong();
    if (length > LONGEST_HEADER) {
      throw origin.error(
          "the .safetensors header is longer than the limit of "
              + Wording.count(LONGEST_HEADER, "byte"));
    }
    List<Tensor> all = tensors(ArrayHeader.exactly(in, (int) length, origin), origin);
    List<Tensor> suitable =
        all.size() == 1 ? all : all.stream().filter(tensor -> tensor.isColumn() == labels).toList();
    if (suitable.size() != 1) {
      String wanted = labels ? "one column of labels" : "one matrix";
      String found =
          all.isEmpty() ? "nothing" : Wording.list(all.stream().map(Tensor::name).toList());
      throw origin.error("the file must hold just " + wanted + ", but it holds " + found);
    }
    Tensor tensor = suitable.get(0);
    ArrayHeader header = header(tensor, origin);
    if (tensor.from < 0 || header.bytes() != (double) (tensor.to - tensor.from)) {
      throw origin.error(DAMAGED);
    }
    NpyArray.skip(in, tensor.from, origin);
    long end = all.stream().mapToLong(Tensor::to).max().orElse(0);
    return new NpyArray(header, in, end - tensor.to, origin);
  }

  private static ArrayHeader header(Tensor tensor, Origin origin) {
    String type = tensor.type;
    if (!SUPPORTED.matcher(type).matches()) {
      throw origin.error(
          "tensors of type " + Wording.quote(type) + " are not supported; save it as float32");
    }
    char kind = type.equals("BF16") ? ArrayHeader.BFLOAT : Character.toLowerCase(type.charAt(0));
    int bytes = type.equals("BOOL") ? 1 : Integer.parseInt(type.replaceAll("\\D", "")) / Byte.SIZE;
    return ArrayHeader.of(kind, bytes, ByteOrder.LITTLE_ENDIAN, tensor.shape, false, origin);
  }

  private static List<Tensor> tensors(byte[] header, Origin origin) throws IOException {
    List<Tensor> tensors = new ArrayList<>();
    try (JsonParser json = new JsonFactory().createParser(header)) {
      json.nextToken();
      for (String name; (name = json.nextFieldName()) != null; ) {
        if (json.nextToken() == JsonToken.START_OBJECT && !name.equals("__metadata__")) {
          tensors.add(tensor(name, json, origin));
        } else {
          json.skipChildren();
        }
      }
    } catch (JacksonException | CharConversionException notJson) {
      throw origin.error(DAMAGED, notJson);
    }
    return tensors;
  }

  private static Tensor tensor(String name, JsonParser json, Origin origin) throws IOException {
    String type = "";
    double[] shape = null;
    double[] offsets = {};
    for (String field; (field = json.nextFieldName()) != null; ) {
      json.nextToken();
      switch (field) {
        case "dtype" -> type = json.getValueAsString("");
        case "shape" -> shape = counts(json, origin);
        case "data_offsets" -> offsets = counts(json, origin);
        default -> json.skipChildren();
      }
    }
    if (shape == null || offsets.length != 2) {
      throw origin.error(DAMAGED);
    }
    return new Tensor(name, type, shape, (long) offsets[0], (long) offsets[1]);
  }

  private static double[] counts(JsonParser json, Origin origin) throws IOException {
    DoubleStream.Builder counts = DoubleStream.builder();
    while (json.nextToken() == JsonToken.VALUE_NUMBER_INT && json.getDoubleValue() >= 0) {
      counts.add(json.getDoubleValue());
    }
    if (json.currentToken() != JsonToken.END_ARRAY) {
      throw origin.error(DAMAGED);
    }
    return counts.build().toArray();
  }
}
