package org.incnewton.io.internal.onnx;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import com.google.protobuf.UnknownFieldSet.Field;
import java.util.Map;
import java.util.TreeMap;

/**
 * A protocol buffer message whose fields are given by number. The few that ONNX needs are not worth
 * the classes that its schema would generate.
 */
final class ProtoMessage {
  private final Map<Integer, Field.Builder> fields = new TreeMap<>();

  private Field.Builder field(int number) {
    return fields.computeIfAbsent(number, unused -> Field.newBuilder());
  }

  ProtoMessage integer(int number, long value) {
    field(number).addVarint(value);
    return this;
  }

  ProtoMessage bytes(int number, ByteString value) {
    field(number).addLengthDelimited(value);
    return this;
  }

  ProtoMessage text(int number, String value) {
    return bytes(number, ByteString.copyFromUtf8(value));
  }

  ProtoMessage message(int number, ProtoMessage value) {
    return bytes(number, value.build().toByteString());
  }

  UnknownFieldSet build() {
    UnknownFieldSet.Builder message = UnknownFieldSet.newBuilder();
    fields.forEach((number, field) -> message.addField(number, field.build()));
    return message.build();
  }
}
