package org.incnewton.internal.online;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.incnewton.internal.data.StoredFields;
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
    StoredFields stored = new StoredFields(fields, "what the model remembers of its rows");
    if (!(fields.get("intercept") instanceof Boolean intercept)) {
      throw stored.damaged("intercept");
    }
    int n = point.length;
    double[] flat = stored.numbers("factor", (long) n * (n + 1) / 2);
    double[][] factor = new double[n][];
    for (int i = 0, first = 0; i < n; first += n - i, i++) {
      factor[i] = Arrays.copyOfRange(flat, first, first + n - i);
    }
    double[] scales = stored.numbers("scales", columns);
    if (!Arrays.stream(scales).allMatch(scale -> scale > 0)) {
      throw stored.damaged("scales");
    }
    return new OnlineState(
        new GlmSpec(loss, PenaltySpec.NONE.withStrengths(0, stored.number("l2", 0)), intercept),
        classes,
        stored.numbers("centers", columns),
        scales,
        point,
        stored.number("objective", -Double.MAX_VALUE),
        stored.numbers("gradient", n),
        factor,
        stored.number("rows", 0),
        fields.containsKey("pearson")
            ? new OnlineState.Scatter(stored.number("pearson", 0), stored.number("pearsonRows", 0))
            : OnlineState.Scatter.NONE);
  }
}
