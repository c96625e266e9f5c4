package org.incnewton.internal.cpu.matrix;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.incnewton.internal.cpu.task.Workers;
import org.incnewton.internal.spi.Curvature;
import org.incnewton.internal.spi.CurvatureBlocks;
import org.incnewton.internal.vector.Vector;
import org.incnewton.internal.vector.Vectors;

/**
 * A block for each class on the host. The threads share out the blocks, and a block's factor covers
 * only its free coordinates, which under an L1 penalty are few. It keeps those factors itself, so
 * the blocks hold only H.
 */
public final class CpuBlocks<A> extends CurvatureBlocks {
  /** For work within one block, while each thread has a block of its own. */
  private final Workers oneThread = new Workers(1);

  /** The factor of some of a block's coordinates, and the shift of those. */
  private record Face<A>(int[] coordinates, double[] shift, StripMatrix<A> upper) {}

  private final List<CpuCurvature<A>> blocks;
  private final Workers workers;
  private final int side;
  private final Face<A>[] faces;

  @SuppressWarnings("unchecked")
  public CpuBlocks(List<CpuCurvature<A>> blocks, Workers workers) {
    super(blocks);
    this.blocks = blocks;
    this.workers = workers;
    side = blocks.get(0).dimension();
    faces = (Face<A>[]) new Face<?>[blocks.size()];
  }

  @Override
  public void clear() {
    workers.run(faces.length, (k, worker) -> blocks.get(k).clear());
    Arrays.fill(faces, null);
  }

  @Override
  public void multiply(double[] vector, double[] product) {
    workers.run(
        faces.length,
        (k, worker) -> {
          double[] part = Arrays.copyOfRange(vector, k * side, (k + 1) * side);
          double[] image = new double[side];
          if (Vectors.largest(part) != 0) {
            blocks.get(k).multiply(part, image);
          }
          System.arraycopy(image, 0, product, k * side, side);
        });
  }

  @Override
  public boolean factor(double[] shift) {
    int[] all = IntStream.range(0, side).toArray();
    return forEachBlock((k, within) -> factor(k, all, shiftOf(k, all, shift), within));
  }

  @Override
  public boolean factor(double[] shift, boolean[] free) {
    return forEachBlock(
        (k, within) -> {
          int[] coordinates = IntStream.range(0, side).filter(j -> free[k * side + j]).toArray();
          double[] own = shiftOf(k, coordinates, shift);
          Face<A> last = faces[k];
          if (last == null
              || !Arrays.equals(last.coordinates, coordinates)
              || !Arrays.equals(last.shift, own)) {
            factor(k, coordinates, own, within);
          }
        });
  }

  /** Work on one block, with the threads that it may use. */
  private interface BlockTask {
    void run(int block, Workers within);
  }

  /** Says whether every block then has a factor. Either order of work gives the same bits. */
  private boolean forEachBlock(BlockTask task) {
    if (faces.length < workers.threads()) {
      IntStream.range(0, faces.length).forEach(k -> task.run(k, workers));
    } else {
      workers.run(faces.length, (k, worker) -> task.run(k, oneThread));
    }
    return !Arrays.asList(faces).contains(null);
  }

  private double[] shiftOf(int block, int[] coordinates, double[] shift) {
    return Arrays.stream(coordinates).mapToDouble(j -> shift[block * side + j]).toArray();
  }

  private void factor(int block, int[] coordinates, double[] shift, Workers within) {
    StripMatrix<A> hessian = blocks.get(block).hessian();
    Face<A> last = faces[block];
    StripMatrix<A> upper =
        last != null && last.upper.dimension == coordinates.length
            ? last.upper
            : new StripMatrix<>(hessian.kernels, coordinates.length);
    faces[block] = null;
    upper.copyFrom(hessian, coordinates);
    upper.addDiagonal(shift);
    if (Cholesky.factor(upper, within) == Curvature.FACTORED) {
      faces[block] = new Face<>(coordinates, shift, upper);
    }
  }

  @Override
  public void solve(Vector vector) {
    double[] entries = vector.edit();
    double unit = unitOf(entries);
    workers.run(faces.length, (k, worker) -> solve(k, entries, unit));
  }

  private void solve(int block, double[] entries, double unit) {
    Face<A> face = faces[block];
    int first = block * side;
    if (face == null) {
      // Only a matrix that is not finite has no factor.
      Arrays.fill(entries, first, first + side, Double.NaN);
      return;
    }
    double[] part = new double[face.coordinates.length];
    Arrays.setAll(part, i -> entries[first + face.coordinates[i]] / unit);
    new MatrixVector<>(face.upper, part).solve(part);
    Arrays.fill(entries, first, first + side, 0);
    for (int i = 0; i < part.length; i++) {
      entries[first + face.coordinates[i]] = part[i] * unit;
    }
  }

  @Override
  public void close() {
    super.close();
    Arrays.fill(faces, null);
  }
}
