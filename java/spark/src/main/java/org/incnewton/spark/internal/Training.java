package org.incnewton.spark.internal;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.spark.ml.PredictorParams;
import org.apache.spark.ml.attribute.Attribute;
import org.apache.spark.ml.attribute.AttributeGroup;
import org.apache.spark.ml.attribute.NominalAttribute;
import org.apache.spark.ml.util.SchemaUtils;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.incnewton.BackendChoice;
import org.incnewton.Family;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Progress;
import org.incnewton.Status;
import org.incnewton.internal.SolverSettings;
import org.incnewton.spark.ClusterFit;
import org.incnewton.spark.GlmParams;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns an estimator's parameters and a table into a fit. */
public final class Training {
  private static final Logger LOG = LoggerFactory.getLogger(Training.class);

  private record FinishedFit(GlmFit fit, Set<String> executorBackends) implements ClusterFit {}

  private Training() {}

  public static void setDefaults(GlmParams params, String family) {
    params.setDefault(params.family(), family);
    params.setDefault(params.l2(), 0.0);
    params.setDefault(params.fitIntercept(), true);
    params.setDefault(params.weightCol(), "");
    params.setDefault(params.offsetCol(), "");
    params.setDefault(params.tol(), SolverSettings.defaults().tolerance());
    params.setDefault(params.backend(), "auto");
  }

  /** Checks the columns whose names are not empty. */
  public static void checkNumeric(StructType schema, String... columns) {
    for (String column : columns) {
      if (!column.isEmpty()) {
        SchemaUtils.checkNumericType(schema, column, "");
      }
    }
  }

  /** The number of classes in a column's metadata, as StringIndexer leaves it; otherwise 0. */
  public static int declaredClasses(Dataset<?> data, String column) {
    return Attribute.fromStructField(field(data, column)) instanceof NominalAttribute nominal
            && nominal.getNumValues().isDefined()
        ? (Integer) nominal.getNumValues().get()
        : 0;
  }

  public static <E extends PredictorParams & GlmParams> SparkBlocks cache(
      E estimator, Dataset<?> data, boolean classIndices) {
    InputColumns input =
        new InputColumns(
            estimator.getFeaturesCol(),
            estimator.getLabelCol(),
            estimator.getWeightCol(),
            estimator.getOffsetCol(),
            classIndices);
    BackendChoice choice = BackendChoice.valueOf(estimator.getBackend().toUpperCase(Locale.ROOT));
    return new SparkBlocks(data, input, featureNames(field(data, input.features())), choice);
  }

  /** Logs a warning unless the fit converges, and throws if it leaves no usable model. */
  public static FittedGlm fit(GlmParams params, Family family, SparkBlocks blocks) {
    // The driver only factors and solves, and Spark has assigned it none of the tasks' GPUs.
    IncrementalNewton solver =
        IncrementalNewton.create()
            .withBackend(BackendChoice.CPU)
            .withTolerance(params.getTol())
            .withListener(Training::log);
    if (params.isSet(params.maxIter())) {
      solver = solver.withCycles(params.getMaxIter());
    }
    GlmFit fit =
        Glm.of(family)
            .withL1(params.getL1())
            .withL2(params.getL2())
            .withIntercept(params.getFitIntercept())
            .withSolver(solver)
            .fit(blocks);
    if (fit.status() == Status.FAILED || fit.status() == Status.CANCELLED) {
      throw new IllegalStateException(params.uid() + " " + fit);
    }
    if (fit.status() == Status.CONVERGED) {
      LOG.info("{} {}; tasks ran on {}", params.uid(), fit, blocks.backends());
    } else {
      LOG.warn("{} did not converge. {}", params.uid(), fit);
    }
    return new FittedGlm(fit.model(), 0, new FinishedFit(fit, blocks.backends()));
  }

  private static void log(Progress step) {
    LOG.info("pass {}: objective {}, gap {}", step.passes(), step.objective(), step.gap());
  }

  private static StructField field(Dataset<?> data, String column) {
    return data.select(column).schema().fields()[0];
  }

  /** The names that VectorAssembler leaves in the metadata; empty if there are none. */
  private static List<String> featureNames(StructField features) {
    AttributeGroup group = AttributeGroup.fromStructField(features);
    if (group.attributes().isEmpty()) {
      return List.of();
    }
    Attribute[] attributes = group.attributes().get();
    return IntStream.range(0, attributes.length)
        .mapToObj(j -> attributes[j].name().isEmpty() ? "" + j : attributes[j].name().get())
        .toList();
  }
}
