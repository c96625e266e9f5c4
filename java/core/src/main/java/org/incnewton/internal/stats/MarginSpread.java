package org.incnewton.internal.stats;

import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.StoredFields;

/**
 * How sure a model with one output is of a row's linear predictor. A row stands as z = (1, (x −
 * centers) × scales), so that neither a column's mean nor its units cost any digits.
 *
 * @param covariance that of the coefficients of z: its lower triangle, by rows
 * @param freedom the degrees of freedom of Student's t; infinite for the normal distribution
 * @param noise the variance of a label about its mean; NaN unless the model is least squares
 */
public record MarginSpread(
    double[] centers, double[] scales, double[] covariance, double freedom, double noise) {

  /** A triangle of this side adds about 10 MB to a model file. */
  public static final int MOST_COEFFICIENTS = 1000;

  /** The variance of each row's linear predictor. */
  public double[] variances(Design rows) {
    int[] centred = IntStream.range(0, centers.length).filter(j -> centers[j] != 0).toArray();
    int[] indices = new int[rows.longestRow()];
    double[] values = new double[indices.length];
    int[] places = new int[1 + centers.length];
    double[] z = new double[places.length];
    z[0] = 1;
    double[] variances = new double[rows.rows()];
    for (int row = 0; row < variances.length; row++) {
      int count = 1;
      for (int j : centred) {
        places[count++] = 1 + j;
        z[1 + j] = -centers[j] * scales[j];
      }
      for (int k = rows.readRow(row, indices, values) - 1; k >= 0; k--) {
        int j = indices[k];
        z[1 + j] = (values[k] - centers[j]) * scales[j];
        if (centers[j] == 0) {
          places[count++] = 1 + j;
        }
      }
      Arrays.sort(places, 0, count);
      variances[row] = Math.max(0, quadratic(places, count, z));
    }
    return variances;
  }

  private double quadratic(int[] places, int count, double[] z) {
    double sum = 0;
    for (int a = 0; a < count; a++) {
      int i = places[a];
      int first = i * (i + 1) / 2;
      double below = 0;
      for (int b = 0; b < a; b++) {
        below += covariance[first + places[b]] * z[places[b]];
      }
      sum += z[i] * (2 * below + covariance[first + i] * z[i]);
    }
    return sum;
  }

  /**
   * Model files hold these fields, so they never change meaning. What is not finite is left out.
   */
  public Map<String, Object> fields() {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("centers", centers.clone());
    fields.put("scales", scales.clone());
    fields.put("covariance", covariance.clone());
    if (Double.isFinite(freedom)) {
      fields.put("degreesOfFreedom", freedom);
    }
    if (Double.isFinite(noise)) {
      fields.put("noiseVariance", noise);
    }
    return fields;
  }

  /** Undoes {@link #fields}. */
  public static MarginSpread of(Map<String, ?> fields, int columns) {
    StoredFields stored = new StoredFields(fields, "the model's covariance");
    boolean student = fields.containsKey("degreesOfFreedom");
    return new MarginSpread(
        stored.numbers("centers", columns),
        stored.numbers("scales", columns),
        stored.numbers("covariance", (columns + 1L) * (columns + 2) / 2),
        student ? stored.number("degreesOfFreedom", Double.MIN_VALUE) : Double.POSITIVE_INFINITY,
        fields.containsKey("noiseVariance") ? stored.number("noiseVariance", 0) : Double.NaN);
  }
}
