package org.incnewton.internal.cuda.rows;

import java.util.Collections;
import java.util.List;
import java.util.function.ObjIntConsumer;
import java.util.function.ToLongBiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceGroup;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.spi.ImportanceSampling;
import org.incnewton.internal.spi.RowRange;

/** Has each device add its rows' curvature to a Hessian that lies on the first. */
final class HessianSums {
  private final DeviceGroup group;
  private final List<Shard> shards;
  private final ToLongBiFunction<List<Long>, Integer> summing;

  /** {@code summing} is {@link CudaWorkspace#sum}. */
  HessianSums(
      DeviceGroup group, List<Shard> shards, ToLongBiFunction<List<Long>, Integer> summing) {
    this.group = group;
    this.shards = shards;
    this.summing = summing;
  }

  /** For the whole Hessian of many classes, which has this side. */
  void addPairs(RowRange rows, ImportanceSampling sampling, DeviceMatrix hessian, int side) {
    List<Long> importance = weigh(rows, sampling, List.of(RowState.Term.EVERY_PAIR));
    addUp(
        List.of(hessian),
        side,
        (sums, k) -> {
          Shard shard = shards.get(k);
          shard.hessians.addPairs(shard.locate(rows), sampling, importance.get(k), sums.get(0));
        });
  }

  /** For the blocks of the classes that start at {@code from}. */
  void addClasses(
      RowRange rows, ImportanceSampling sampling, int from, List<DeviceMatrix> hessians, int side) {
    List<RowState.Term> kinds =
        IntStream.range(from, from + hessians.size())
            .mapToObj(output -> new RowState.Term(output, output))
            .toList();
    List<Long> importance = weigh(rows, sampling, kinds);
    addUp(
        hessians,
        side,
        (sums, k) -> {
          Shard shard = shards.get(k);
          shard.hessians.addClasses(shard.locate(rows), sampling, importance.get(k), kinds, sums);
        });
  }

  /** On each device, the address of each kind of term's importance over the rows of all of them. */
  private List<Long> weigh(RowRange rows, ImportanceSampling sampling, List<RowState.Term> kinds) {
    if (sampling.keepsAll()) {
      return Collections.nCopies(group.size(), Struct.NULL);
    }
    List<Long> parts =
        group.map(k -> shards.get(k).hessians.weigh(shards.get(k).locate(rows), kinds));
    long total = summing.applyAsLong(parts, kinds.size());
    return group.broadcast(total, kinds.size(), DeviceMemory.Scratch.IMPORTANCE);
  }

  /**
   * Has each device add to some n × n triangles: the first to those given, and the others to their
   * own, which are then added to those in order.
   */
  private void addUp(List<DeviceMatrix> sums, int n, ObjIntConsumer<List<DeviceMatrix>> add) {
    DeviceMatrix like = sums.get(0);
    List<List<DeviceBuffer>> parts =
        group.map(
            k -> {
              DeviceMemory memory = shards.get(k).device.memory();
              List<DeviceBuffer> own =
                  Stream.generate(() -> memory.zeros(like.bytes(n)))
                      .limit(k == 0 ? 0 : sums.size())
                      .toList();
              add.accept(k == 0 ? sums : own.stream().map(like::in).toList(), k);
              return own;
            });
    for (int k = 1; k < parts.size(); k++) {
      for (int i = 0; i < sums.size(); i++) {
        MatrixKernels.addFrom(
            shards.get(k).device, like.in(parts.get(k).get(i)), n, group.first(), sums.get(i));
      }
      parts.get(k).forEach(DeviceBuffer::close);
    }
  }
}
