package org.incnewton.internal.online;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.family.GlmLoss;
import org.incnewton.internal.glm.GlmSpec;
import org.incnewton.internal.penalty.PenaltySpec;

/** An {@link OnlineState} as named fields. Model files hold them, so they never change meaning. */
public final class OnlineFields {
  private OnlineFields() {}

  public static Map<String, Object> write(OnlineState state) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("l2", state.spec().l2());
    fields.put("intercept", state.spec().intercept());
    fields.put("rows", state.rows());
    fields.put("objective", state.value());
    fields.put("centers", state.centers().clone());
    fields.put("scales", state.scales().clone());
    fields.put("gradient", state.slope().clone());
    fields.put("factor", Arrays.stream(state.factor()).flatMapToDouble(Arrays::stream).toArray());
    if (state.needsScatter()) {
      fields.put("pearson", state.scatter().pearson());
      fields.put("pearsonRows", state.scatter().rows());
    }
    return fields;
  }

  public static OnlineState read(
      Map<String, ?> fields, GlmLoss loss, double[] classes, double[] point, int columns) {
    if (!(fields.get("intercept") instanceof Boolean intercept)) {
      throw damaged("intercept");
    }
    int n = point.length;
    double[] flat = numbers(fields, "factor", (long) n * (n + 1) / 2);
    double[][] factor = new double[n][];
    for (int i = 0, first = 0; i < n; first += n - i, i++) {
      factor[i] = Arrays.copyOfRange(flat, first, first + n - i);
    }
    double[] scales = numbers(fields, "scales", columns);
    if (!Arrays.stream(scales).allMatch(scale -> scale > 0)) {
      throw damaged("scales");
    }
    return new OnlineState(
        new GlmSpec(loss, PenaltySpec.NONE.withStrengths(0, number(fields, "l2", 0)), intercept),
        classes,
        numbers(fields, "centers", columns),
        scales,
        point,
        number(fields, "objective", -Double.MAX_VALUE),
        numbers(fields, "gradient", n),
        factor,
        number(fields, "rows", 0),
        fields.containsKey("pearson")
            ? new OnlineState.Scatter(
                number(fields, "pearson", 0), number(fields, "pearsonRows", 0))
            : OnlineState.Scatter.NONE);
  }

  private static double number(Map<String, ?> fields, String name, double least) {
    if (fields.get(name) instanceof Double value && value >= least && Double.isFinite(value)) {
      return value;
    }
    throw damaged(name);
  }

  private static double[] numbers(Map<String, ?> fields, String name, long count) {
    // JSON cannot say what an empty array is an array of.
    Object field = List.of().equals(fields.get(name)) ? new double[0] : fields.get(name);
    if (field instanceof double[] values
        && values.length == count
        && Arrays.stream(values).allMatch(Double::isFinite)) {
      return values.clone();
    }
    throw damaged(name);
  }

  private static InvalidInputException damaged(String name) {
    return new InvalidInputException(
        "what the model remembers of its rows is damaged, in \"" + name + "\"");
  }
}
