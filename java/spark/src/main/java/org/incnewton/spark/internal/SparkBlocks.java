package org.incnewton.spark.internal;

import java.io.Serializable;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkEnv;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.storage.StorageLevel;
import org.incnewton.BackendChoice;
import org.incnewton.DeviceException;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.spi.Backend;

/** A table's rows, cached on the executors for the length of one fit. A pass is one Spark job. */
public final class SparkBlocks implements RowSource, AutoCloseable {
  /** With this much, no Hessian passes the 1 GB that spark.driver.maxResultSize allows. */
  private static final long MOST_MEMORY = 3L << 30;

  /** What Spark leaves of a heap beside its cache and its shuffles, by default. */
  private static final double FREE_SHARE = 0.4;

  private final JavaRDD<CachedBlock> blocks;
  private final List<String> columnNames;
  private final BackendChoice choice;
  private final PartitionFacts facts;
  private final Set<String> backends = new TreeSet<>();

  SparkBlocks(Dataset<?> data, InputColumns input, List<String> columnNames, BackendChoice choice) {
    this.columnNames = columnNames;
    this.choice = choice;
    blocks =
        input
            .select(data)
            .javaRDD()
            .mapPartitionsWithIndex((index, rows) -> new BlockCutter(index, rows, input), false)
            .setName("incnewton blocks")
            .persist(StorageLevel.MEMORY_AND_DISK());
    boolean cached = false;
    try {
      facts = fillCache();
      cached = true;
    } finally {
      if (!cached) {
        close();
      }
    }
  }

  private PartitionFacts fillCache() {
    if (blocks.getNumPartitions() > 0) {
      Tree.Leaf<CachedBlock, PartitionFacts> leaf =
          cached -> PartitionFacts.of(cached, taskBytes());
      PartitionFacts found =
          unwrapped(() -> Tree.sum(blocks, leaf, PartitionFacts::plus, Integer.MAX_VALUE));
      if (found.hasRows()) {
        return found;
      }
    }
    throw new InvalidInputException("there are no rows to fit");
  }

  /** On an executor. */
  private static long taskBytes() {
    SparkConf conf = SparkEnv.get().conf();
    int cores = conf.getInt("spark.executor.cores", Runtime.getRuntime().availableProcessors());
    int tasksAtOnce = Math.max(1, cores / Math.max(1, TaskContext.get().cpus()));
    return Runtime.getRuntime().maxMemory() / tasksAtOnce;
  }

  /** The number of classes that labels from 0 stand for. */
  public int classes() {
    return Math.max(2, (int) facts.largestLabel() + 1);
  }

  Set<String> backends() {
    return Set.copyOf(backends);
  }

  @Override
  public <R extends Serializable> R run(Pass<R> pass, Backend local) {
    PassTask<R> task = new PassTask<>(pass, choice);
    int fanIn = Tree.fanIn(pass.bytes());
    PassTask.Sum<R> sum = unwrapped(() -> Tree.sum(blocks, task::over, task::merge, fanIn));
    backends.addAll(sum.backends());
    return sum.value();
  }

  @Override
  public long memory(Backend local) {
    return Math.min(MOST_MEMORY, (long) (FREE_SHARE * Math.min(local.memory(), facts.taskBytes())));
  }

  @Override
  public List<String> columnNames() {
    return columnNames;
  }

  /** Runs a job, and throws a fault in the data or a device as itself, not as a failed stage. */
  private <T> T unwrapped(Supplier<T> job) {
    try {
      return job.get();
    } catch (Exception failure) {
      // Scala throws its checked SparkException without declaring it.
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (cause instanceof PassTask.CellFault fault) {
          throw fault.named(columnNames);
        } else if (cause instanceof InvalidInputException || cause instanceof DeviceException) {
          throw (RuntimeException) cause;
        }
      }
      throw failure;
    }
  }

  @Override
  public void close() {
    blocks.unpersist(false);
  }
}
