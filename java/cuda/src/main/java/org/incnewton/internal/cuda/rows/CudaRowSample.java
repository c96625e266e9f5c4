package org.incnewton.internal.cuda.rows;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cuda.driver.Device;
import org.incnewton.internal.cuda.driver.DeviceBuffer;
import org.incnewton.internal.cuda.driver.DeviceMatrix;
import org.incnewton.internal.cuda.driver.DeviceMemory;
import org.incnewton.internal.cuda.driver.Struct;
import org.incnewton.internal.cuda.matrix.CudaCurvature;
import org.incnewton.internal.cuda.matrix.MatrixKernels;
import org.incnewton.internal.cuda.rows.RowProducts.Values;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.GlmProblem;
import org.incnewton.internal.spi.LossBatch;
import org.incnewton.internal.spi.Precision;
import org.incnewton.internal.spi.RowSample;
import org.incnewton.internal.vector.Vectors;

/**
 * {@link RowSample} on GPUs. Only the margins and the factors cross, for many rows at a time. The
 * devices take turns, since the caller takes the batches in order.
 */
record CudaRowSample(List<Shard> shards, GlmProblem problem, int[] rows) implements RowSample {
  /** The most margins or factors that the host holds at once. */
  private static final int MOST_VALUES = 1 << 23;

  @Override
  public void addMultiples(
      double[][] points, Consumer<Batch> factors, double[] sums, @Nullable double[] magnitudes) {
    Batch batch = new Batch(points.length, problem.outputs(), 1);
    for (Shard shard : shards) {
      forEachPart(
          shard,
          points,
          batch,
          factors,
          (first, second) -> {
            addTo(sums, shard.device, shard.products.multiplyTransposed(first));
            if (magnitudes != null) {
              addTo(magnitudes, shard.device, shard.products.addMultiples(second, true));
            }
          });
    }
  }

  private static void addTo(double[] sums, Device device, long address) {
    double[] part = new double[sums.length];
    device.download(address, Precision.FLOAT64, part, part.length);
    Vectors.combine(sums, 1, part, sums);
  }

  @Override
  public void addCurvature(double[] point, Consumer<Batch> factors, int[] face, Curvature matrix) {
    int n = face.length;
    DeviceMatrix total = ((CudaCurvature) matrix).hessian();
    Batch batch = new Batch(1, problem.outputs(), problem.outputs());
    Device leader = shards.get(0).device;
    for (Shard shard : shards) {
      DeviceMemory memory = shard.device.memory();
      boolean leads = shard.device == leader;
      try (DeviceBuffer coordinates = memory.copyOf(face);
          DeviceBuffer own = leads ? null : memory.zeros(total.bytes(n))) {
        DeviceMatrix sum = own == null ? total : total.in(own);
        Struct described = Struct.of(coordinates, n, problem.width());
        forEachPart(
            shard,
            new double[][] {point},
            batch,
            factors,
            (first, second) -> {
              shard.products.addFace(first, described, n, false, sum);
              if (problem.outputs() > 1) {
                shard.products.addFace(second, described, n, true, sum);
              }
            });
        if (!leads) {
          MatrixKernels.addFrom(shard.device, sum, n, leader, total);
          shard.device.synchronize();
        }
      }
    }
  }

  /** Gives {@code use} the factors and the second factors of each part of a device's rows. */
  private void forEachPart(
      Shard shard,
      double[][] points,
      Batch batch,
      Consumer<Batch> factors,
      BiConsumer<Values, Values> use) {
    Positions all = shard.locate(rows);
    if (all.count() == 0) {
      return;
    }
    Device device = shard.device;
    DeviceMemory memory = device.memory();
    int outputs = problem.outputs();
    int marginLines = points.length * outputs;
    int factorLines = outputs + batch.secondFactors.length;
    int lines = Math.max(marginLines, factorLines);
    int most =
        memory.rowsAtOnce(Math.min(all.count(), MOST_VALUES / lines), (long) lines * Double.BYTES);
    long length = (long) points.length * problem.dimension();
    long coefficients = memory.scratch(DeviceMemory.Scratch.BETAS, length * Double.BYTES);
    device.upload(points, 0, points.length, problem.dimension(), Precision.FLOAT64, coefficients);
    long address = memory.scratch(DeviceMemory.Scratch.VECTOR, (long) lines * most * Double.BYTES);
    for (int from = 0; from < all.count(); from += most) {
      Positions part = all.part(from, most);
      DeviceMatrix matrix = new DeviceMatrix(address, part.count(), Precision.FLOAT64);
      for (long at = 0; at < points.length; at++) {
        shard.products.multiply(
            coefficients + at * problem.dimension() * Double.BYTES,
            new Values(matrix.from(at * outputs, 0), outputs, part));
      }
      double[] values = new double[lines * part.count()];
      device.download(address, Precision.FLOAT64, values, marginLines * part.count());
      findFactors(part, values, batch, factors);
      device.upload(
          new double[][] {values}, 0, 1, factorLines * part.count(), Precision.FLOAT64, address);
      use.accept(
          new Values(matrix, outputs, part),
          new Values(matrix.from(outputs, 0), batch.secondFactors.length, part));
    }
  }

  /** Replaces lines of margins by the lines of factors, and then of second factors. */
  private static void findFactors(
      Positions part, double[] values, Batch batch, Consumer<Batch> factors) {
    int pitch = part.count();
    for (int first = 0; first < pitch; first += batch.count) {
      batch.count = Math.min(LossBatch.CAPACITY, pitch - first);
      for (int i = 0; i < batch.count; i++) {
        batch.rows[i] = part.row(part.from() + first + i);
      }
      int at = first;
      for (double[][] underPoint : batch.margins) {
        for (double[] line : underPoint) {
          System.arraycopy(values, at, line, 0, batch.count);
          at += pitch;
        }
      }
      factors.accept(batch);
      at = first;
      for (double[][] kind : List.of(batch.factors, batch.secondFactors)) {
        for (double[] line : kind) {
          System.arraycopy(line, 0, values, at, batch.count);
          at += pitch;
        }
      }
    }
  }
}
