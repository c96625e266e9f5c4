package org.incnewton.io.internal.model;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.incnewton.BaselineHazard;

/** A baseline hazard as the "baselineHazard" object of a model file. */
final class BaselineJson {
  private BaselineJson() {}

  static Map<String, Object> write(BaselineHazard hazard) {
    int[] strata = hazard.strata();
    Map<String, Object> json = new LinkedHashMap<>();
    json.put("strata", Arrays.stream(strata).asDoubleStream().toArray());
    json.put("times", Arrays.stream(strata).mapToObj(hazard::times).toList());
    json.put(
        "logCumulativeHazards",
        Arrays.stream(strata).mapToObj(hazard::logCumulativeHazards).toList());
    return json;
  }

  static BaselineHazard read(JsonObject json) {
    double[] strata = json.risingNumbers("strata");
    if (!Arrays.stream(strata).allMatch(number -> number == (int) number)) {
      throw JsonObject.wrong("strata", "whole numbers");
    }
    return BaselineHazard.of(
        Arrays.stream(strata).mapToInt(number -> (int) number).toArray(),
        json.matrix("times"),
        json.matrix("logCumulativeHazards"));
  }
}
