package org.incnewton.spark.internal;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;
import org.incnewton.spark.GlmParams;
import scala.Option;

/**
 * Saved models: the parameters in {@code metadata}, as Spark writes them, and in {@code data} a
 * Parquet table with a row for each output. Every release reads all earlier formats.
 *
 * <p>Format 2 adds the parameters {@code l1} and {@code link}, and the column {@code link}. A model
 * that has neither parameter is saved in format 1, which the first release opens.
 *
 * <p>Of Spark's overloads, those that take a SparkContext are the ones that both 3.5 and 4 have.
 */
public final class ModelFiles {
  private static final int LATEST_FORMAT = 2;
  private static final String SCHEMA =
      "format INT, family STRING, classCount INT, classes ARRAY<DOUBLE>,"
          + " output INT, intercept DOUBLE, coefficients ARRAY<DOUBLE>, link STRING";

  private ModelFiles() {}

  public static MLWriter writer(GlmParams owner, FittedGlm fitted) {
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        DefaultParamsWriter.saveMetadata(owner, path, sc(), Option.empty(), Option.empty());
        boolean isFirstFormat =
            !owner.isDefined(owner.l1())
                && !owner.isDefined(owner.link())
                && fitted.model().family().hasDefaultLink();
        sparkSession()
            .createDataFrame(toRows(fitted, isFirstFormat ? 1 : 2), StructType.fromDDL(SCHEMA))
            .drop(isFirstFormat ? new String[] {"link"} : new String[0])
            .coalesce(1)
            .write()
            .parquet(dataOf(path));
      }
    };
  }

  public static <M extends GlmParams> MLReader<M> reader(
      Class<M> type, BiFunction<String, FittedGlm, M> constructor) {
    return new MLReader<>() {
      @Override
      public M load(String path) {
        DefaultParamsReader.Metadata metadata =
            DefaultParamsReader.loadMetadata(path, sc(), type.getName());
        FittedGlm fitted =
            fromRows(sparkSession().read().parquet(dataOf(path)).collectAsList(), path);
        M model = constructor.apply(metadata.uid(), fitted);
        // A model saved before some parameter existed takes its default.
        Training.setDefaults(model, FamilyText.of(fitted.model().family()));
        metadata.getAndSetParams(model, Option.empty());
        return model;
      }
    };
  }

  private static String dataOf(String path) {
    return new Path(path, "data").toString();
  }

  private static List<Row> toRows(FittedGlm fitted, int format) {
    GlmModel model = fitted.model();
    List<Row> rows = new ArrayList<>();
    for (int output = 0; output < model.outputs(); output++) {
      rows.add(
          RowFactory.create(
              format,
              FamilyText.of(model.family()),
              fitted.classCount(),
              model.classes(),
              output,
              model.intercept(output),
              model.coefficients(output),
              FamilyText.linkOf(model.family())));
    }
    return rows;
  }

  private static FittedGlm fromRows(List<Row> stored, String path) {
    try {
      int format = stored.get(0).<Integer>getAs("format");
      if (format > LATEST_FORMAT) {
        throw new InvalidInputException(
            "it has format " + format + ", which needs a later release of incnewton");
      }
      List<Row> rows = new ArrayList<>(stored);
      rows.sort(Comparator.comparing(row -> row.<Integer>getAs("output")));
      Row first = rows.get(0);
      GlmModel model =
          GlmModel.of(
              FamilyText.parse(first.getAs("family"), format == 1 ? "" : first.getAs("link")),
              numbers(first, "classes"),
              rows.stream().mapToDouble(row -> row.<Double>getAs("intercept")).toArray(),
              rows.stream().map(row -> numbers(row, "coefficients")).toArray(double[][]::new));
      return new FittedGlm(model, first.<Integer>getAs("classCount"), null);
    } catch (InvalidInputException fault) {
      throw new InvalidInputException("cannot load the model in " + path + ": " + fault.reason());
    } catch (RuntimeException damage) {
      throw new InvalidInputException("the model in " + path + " is damaged: " + damage);
    }
  }

  private static double[] numbers(Row row, String field) {
    return row.<Double>getList(row.fieldIndex(field)).stream().mapToDouble(x -> x).toArray();
  }
}
