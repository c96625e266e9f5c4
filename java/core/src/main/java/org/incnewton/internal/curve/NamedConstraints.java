package org.incnewton.internal.curve;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.Box;
import org.incnewton.internal.data.Constraints;

/**
 * A curve's bounds and fixed values by name, since its parameters may be known only with its data.
 *
 * @param bounds the lower and the upper for each name
 */
public record NamedConstraints(Map<String, double[]> bounds, Map<String, Double> fixed) {
  public static final NamedConstraints NONE = new NamedConstraints(Map.of(), Map.of());

  public NamedConstraints withBounds(String name, double lower, double upper) {
    Map<String, double[]> more = new HashMap<>(bounds);
    more.put(name, new double[] {lower, upper});
    return new NamedConstraints(more, fixed);
  }

  public NamedConstraints withFixed(String name, double value) {
    Map<String, Double> more = new HashMap<>(fixed);
    more.put(name, value);
    return new NamedConstraints(bounds, more);
  }

  Box on(List<String> parameters) {
    Box box = Box.unbounded(parameters.size());
    bounds.forEach(
        (name, ends) -> {
          box.lower()[find(name, parameters)] = ends[0];
          box.upper()[find(name, parameters)] = ends[1];
        });
    Map<Integer, Double> values = new HashMap<>();
    fixed.forEach((name, value) -> values.put(find(name, parameters), value));
    return new Constraints(box, values).on(parameters.size(), parameters::get);
  }

  static int find(String name, List<String> parameters) {
    int j = parameters.indexOf(name);
    if (j < 0) {
      throw new InvalidInputException(
          "the formula has no parameter '" + name + "'; it has " + String.join(", ", parameters));
    }
    return j;
  }
}
