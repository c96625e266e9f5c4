package org.incnewton.tests.backends;

import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.incnewton.CrossValidation;
import org.incnewton.Dataset;
import org.incnewton.FormulaSum;
import org.incnewton.Glm;
import org.incnewton.GlmFit;
import org.incnewton.IncrementalNewton;
import org.incnewton.Inference;
import org.incnewton.PenaltyPath;
import org.incnewton.Summary;
import org.incnewton.Targets;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;

/** Problems that take the plans of the benchmark's workloads, and are small enough to emulate. */
enum SmallWorkload {
  /** Floats in classes that overlap, wide enough for TF32. */
  SECTIONS {
    @Override
    Job job() {
      Dataset data = embeddings(1500, 128, 10);
      Glm glm = Glm.multinomial().withL2(0.1);
      return Job.on(data, solver -> List.of(glm.withSolver(solver).fit(data).summary()));
    }
  },

  /** A lasso path on many more columns than rows. */
  GENOTYPES_PATH {
    @Override
    Job job() {
      Dataset data = GeneratedTables.genotypes(250, 2000);
      return Job.on(
          data,
          solver ->
              PenaltyPath.of(Glm.gaussian().withL1(1).withSolver(solver))
                  .withSteps(20)
                  .fit(data)
                  .stream()
                  .map(GlmFit::summary)
                  .toList());
    }
  },

  /**
   * Long sparse rows, in columns whose use falls off as a power. Like the workload it has 20
   * entries for each column, and takes about 13 passes.
   */
  TEXT {
    @Override
    Job job() {
      Dataset data = documents(1000, 3000, 60);
      Glm glm = Glm.binomial().withL2(0.5);
      return Job.on(data, solver -> List.of(glm.withSolver(solver).fit(data).summary()));
    }
  },

  /**
   * Counts, with workers and firms absorbed; the firms are too many for a dense border. Only the
   * numbers are watched, because the host does read the codes, to sort the rows by level.
   */
  PANEL_COUNTS {
    @Override
    Job job() {
      Dataset data = GeneratedTables.panel(800, 280, 20);
      return new Job(
          List.of(columnsOf(((CodedColumns) LabelledRows.of(data).design()).numbers())),
          solver -> List.of(Glm.poisson().withSolver(solver).fit(data).summary()));
    }

    /** The test for a finite optimum reads the two numbers of 1,000 rows. */
    @Override
    long sampledCells() {
      return 2 * 1000;
    }
  },

  /** A binomial target for each class. Like the workload it takes about eight passes. */
  INTENTS_TAGS {
    @Override
    Job job() {
      int count = 32;
      Dataset data = embeddings(1500, 64, count, 1);
      double[] classes = LabelledRows.of(data).labels();
      double[][] tags = new double[count][classes.length];
      for (int row = 0; row < classes.length; row++) {
        tags[(int) classes[row]][row] = 1;
      }
      Glm glm = Glm.binomial().withL2(1);
      return Job.on(
          data,
          solver -> List.of(glm.withSolver(solver).fit(data, Targets.byTarget(tags)).summary()));
    }
  },

  /**
   * The whole workload, since slices of it take a sparse factor. It has no design to watch: its
   * tables are read to number their levels, before the upload.
   */
  HISTORY {
    @Override
    Job job() {
      FormulaSum sum = PublicSums.history(Integer.MAX_VALUE);
      return new Job(List.of(), solver -> List.of(sum.withSolver(solver).minimize().summary()));
    }

    @Override
    long memory() {
      return 1 << 30;
    }
  },

  /** A search by folds, its held-out scores, and the last fit's clustered errors. */
  SEARCH {
    @Override
    Job job() {
      Dataset data = embeddings(600, 100, 2);
      int[] clusters = IntStream.range(0, data.rows()).map(row -> row % 40).toArray();
      return Job.on(
          data,
          solver -> {
            PenaltyPath path = PenaltyPath.of(Glm.binomial().withSolver(solver));
            CrossValidation search = path.withMultiples(1).crossValidate(data, 2);
            search.heldOut();
            Inference.clustered(clusters).table(search.fit(), data);
            return List.of(search.fit().summary());
          });
    }
  },

  /** A search by the rows' leverages. */
  LEAVE_ONE_OUT {
    @Override
    Job job() {
      Dataset data = embeddings(600, 100, 2);
      return Job.on(
          data,
          solver -> {
            PenaltyPath path = PenaltyPath.of(Glm.binomial().withSolver(solver));
            return List.of(path.withMultiples(1).leaveOneOut(data).fit().summary());
          });
    }
  };

  /**
   * The work to count.
   *
   * @param designs whose cells the host should leave to the device
   * @param run gives the summary of each fit that it makes
   */
  record Job(List<Design> designs, Function<IncrementalNewton, List<Summary>> run) {
    static Job on(Dataset data, Function<IncrementalNewton, List<Summary>> run) {
      return new Job(List.of(LabelledRows.of(data).design()), run);
    }
  }

  abstract Job job();

  /** The host's reads that do not grow with the rows, and so would loom too large in so few. */
  long sampledCells() {
    return 0;
  }

  /**
   * The bytes of each card. So small a problem would otherwise get a dense Hessian, for which the
   * workload itself is too large.
   */
  long memory() {
    return 16 << 20;
  }

  private static Design columnsOf(double[][] numbers) {
    return CodedColumns.of(numbers, new int[0][], new int[0], numbers[0].length);
  }

  /** Rows of about unit length, scattered widely about their classes' centres. */
  static Dataset embeddings(int rows, int columns, int classes) {
    return embeddings(rows, columns, classes, 0.2);
  }

  /** The same, with centres whose length is this share of the scatter's. */
  static Dataset embeddings(int rows, int columns, int classes, double separation) {
    SplittableRandom random = new SplittableRandom(1);
    double[][] centres = Problems.matrix(classes, columns, 2);
    float[][] features = new float[rows][columns];
    double[] labels = new double[rows];
    for (int i = 0; i < rows; i++) {
      labels[i] = (int) (classes * Math.pow(random.nextDouble(), 1.5));
      for (int j = 0; j < columns; j++) {
        double entry = separation * centres[(int) labels[i]][j] + random.nextGaussian();
        features[i][j] = (float) (entry / Math.sqrt(columns));
      }
    }
    return Dataset.dense(features, labels);
  }

  private static Dataset documents(int rows, int columns, int length) {
    SplittableRandom random = new SplittableRandom(1);
    double[] truth = random.doubles(columns, -4, 4).toArray();
    Dataset.SparseBuilder builder = Dataset.sparseBuilder();
    for (int i = 0; i < rows; i++) {
      int[] words =
          random
              .doubles()
              .mapToInt(u -> (int) Math.pow(columns, u) - 1)
              .distinct()
              .limit(length)
              .sorted()
              .toArray();
      double[] values = random.doubles(length, 0, 2 / Math.sqrt(length)).toArray();
      double margin = random.nextGaussian();
      for (int k = 0; k < length; k++) {
        margin += values[k] * truth[words[k]];
      }
      builder.addRow(words, values, length, margin > 0 ? 1 : 0);
    }
    return builder.build(columns);
  }
}
