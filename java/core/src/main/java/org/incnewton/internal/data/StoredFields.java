package org.incnewton.internal.data;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;

/**
 * Reads the named fields of a model file's section, any of which may be damaged.
 *
 * @param subject what the fields are, for a message
 */
public record StoredFields(Map<String, ?> fields, String subject) {
  public double number(String name, double least) {
    if (fields.get(name) instanceof Double value && value >= least && Double.isFinite(value)) {
      return value;
    }
    throw damaged(name);
  }

  public double[] numbers(String name, long count) {
    // JSON cannot say what an empty array is an array of.
    Object field = List.of().equals(fields.get(name)) ? new double[0] : fields.get(name);
    if (field instanceof double[] values
        && values.length == count
        && Arrays.stream(values).allMatch(Double::isFinite)) {
      return values.clone();
    }
    throw damaged(name);
  }

  public InvalidInputException damaged(String name) {
    return new InvalidInputException(subject + " is damaged, in \"" + name + "\"");
  }
}
