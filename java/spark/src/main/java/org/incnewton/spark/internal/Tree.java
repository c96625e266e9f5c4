package org.incnewton.spark.internal;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.List;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import scala.Tuple2;

/**
 * Tree aggregation in the order of the partitions. Spark's own merges in the order that tasks end,
 * so its rounding, and with it a fit's path, would differ from run to run.
 *
 * <p>Sums travel as bytes, because Kryo, which many clusters use, cannot write records.
 */
final class Tree {
  /** The bytes that one node should gather, well within spark.driver.maxResultSize. */
  private static final long NODE_BYTES = 256 << 20;

  /** Beyond this many sums, merging them one by one takes longer than another stage does. */
  private static final int WIDEST = 64;

  /** Sums one partition. */
  interface Leaf<T, R> extends Function<Iterator<T>, R>, Serializable {}

  /** Sums two neighbours, the earlier first. */
  interface Merge<R> extends BinaryOperator<R>, Serializable {}

  private Tree() {}

  /** How many sums of this size one node merges; below 2 where the driver can take only one. */
  static int fanIn(long sumBytes) {
    return (int) Math.max(1, Math.min(WIDEST, NODE_BYTES / Math.max(1, sumBytes)));
  }

  /** The data must have at least one partition. */
  static <T, R extends Serializable> R sum(
      JavaRDD<T> data, Leaf<T, R> leaf, Merge<R> merge, int fanIn) {
    JavaRDD<byte[]> level =
        data.mapPartitions(items -> List.of(toBytes(leaf.apply(items))).iterator());
    while (level.getNumPartitions() > fanIn) {
      level = mergeNeighbours(level, merge, Math.max(2, fanIn));
    }
    return fold(level.collect().iterator(), merge);
  }

  private static <R extends Serializable> JavaRDD<byte[]> mergeNeighbours(
      JavaRDD<byte[]> level, Merge<R> merge, int width) {
    JavaRDD<Tuple2<Integer, byte[]>> numbered =
        level.mapPartitionsWithIndex(
            (index, sums) -> List.of(new Tuple2<>(index, sums.next())).iterator(), false);
    return JavaPairRDD.fromJavaRDD(numbered)
        .repartitionAndSortWithinPartitions(new Neighbours(level.getNumPartitions(), width))
        .values()
        .mapPartitions(sums -> List.of(toBytes(fold(sums, merge))).iterator());
  }

  private static <R> R fold(Iterator<byte[]> sums, Merge<R> merge) {
    R total = fromBytes(sums.next());
    while (sums.hasNext()) {
      total = merge.apply(total, fromBytes(sums.next()));
    }
    return total;
  }

  private static byte[] toBytes(Serializable sum) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(sum);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  @SuppressWarnings("unchecked")
  private static <R> R fromBytes(byte[] bytes) {
    try (ObjectInputStream in = new ObjectInputStream(new ByteArrayInputStream(bytes))) {
      return (R) in.readObject();
    } catch (IOException | ClassNotFoundException e) {
      throw new IllegalStateException("the driver and the executors need the same incnewton", e);
    }
  }

  /** Sends each {@code width} consecutive partitions to one. */
  private static final class Neighbours extends Partitioner {
    private static final long serialVersionUID = 1;

    private final int sources;
    private final int width;

    Neighbours(int sources, int width) {
      this.sources = sources;
      this.width = width;
    }

    @Override
    public int numPartitions() {
      return (sources + width - 1) / width;
    }

    @Override
    public int getPartition(Object index) {
      return (Integer) index / width;
    }
  }
}
