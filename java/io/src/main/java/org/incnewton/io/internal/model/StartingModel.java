package org.incnewton.io.internal.model;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.data.NamedPoint;
import org.incnewton.io.internal.Schema;
import org.incnewton.io.internal.Wording;

/** A saved model as the start of a fit to another file, which may code its texts differently. */
public final class StartingModel {
  private StartingModel() {}

  /** The model with its columns named and its classes coded for the new rows. */
  public static GlmModel of(GlmModel model, Schema saved, Schema now, Family family) {
    Family own = model.family();
    if (own.classifies() != family.classifies() || own.link() != family.link()) {
      throw new InvalidInputException(
          "withStart needs a model on the same scale, but it is "
              + own
              + ", and this fit is "
              + family);
    }
    List<String> names = saved.columnNames();
    if (!names.isEmpty() && !now.columnNames().isEmpty()) {
      requireShared("column", names, now.columnNames());
    }
    if (!own.classifies()
        || !model.targets().isEmpty()
        || (saved.textLabels().isEmpty() && now.textLabels().isEmpty())) {
      return model.withColumnNames(names);
    }
    List<String> classes = Arrays.stream(model.classes()).mapToObj(saved::labelName).toList();
    int[] places = requireShared("class", classes, now.textLabels());
    int outputs = family.equals(Family.multinomial()) ? places.length : 1;
    double[] point = flat(model).withClasses(places, outputs).point();
    int width = 1 + model.columns();
    return GlmModel.of(
            family,
            IntStream.range(0, places.length).asDoubleStream().toArray(),
            IntStream.range(0, outputs).mapToDouble(k -> point[k * width]).toArray(),
            IntStream.range(0, outputs)
                .mapToObj(k -> Arrays.copyOfRange(point, k * width + 1, (k + 1) * width))
                .toArray(double[][]::new))
        .withColumnNames(names);
  }

  private static int[] requireShared(String noun, List<String> known, List<String> wanted) {
    int[] places = NamedPoint.places(known, wanted);
    if (Arrays.stream(places).allMatch(place -> place < 0)) {
      throw new InvalidInputException(
          "the model of withStart has no " + noun + " of this data; it has " + Wording.list(known));
    }
    return places;
  }

  private static NamedPoint flat(GlmModel model) {
    int width = 1 + model.columns();
    double[] point = new double[model.outputs() * width];
    for (int output = 0; output < model.outputs(); output++) {
      point[output * width] = model.intercept(output);
      System.arraycopy(model.coefficients(output), 0, point, output * width + 1, width - 1);
    }
    return new NamedPoint(point, model.outputs());
  }
}
