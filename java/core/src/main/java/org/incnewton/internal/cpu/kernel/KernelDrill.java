package org.incnewton.internal.cpu.kernel;

import java.util.List;
import org.incnewton.internal.data.ColumnSums;

/**
 * Small calls of each {@link Kernel}, which between them take all its branches. The compiler leaves
 * out a branch that it has not seen taken, and would have to start again when a fit took it.
 */
public final class KernelDrill {
  /** The calls in one {@link #run}. */
  public static final int VARIANTS = 6;

  private static final int ROWS = 7;
  private static final int DEPTH = 4;
  private static final int SPACE = 48 * 48;

  /** By variant: whole vectors with an odd rest, with none, and with an even one. */
  private static final int[] LENGTHS = {35, 32, 42};

  /** The same for kernels on padded floats. */
  private static final int[] PADDED = {48, 32, 80};

  private static final int[] INDICES = {5, 0, 9, 2};

  private final RowKernels rowKernels;
  private final FloatKernels floatKernels;
  private final TileKernels<float[]> floatTiles;
  private final TileKernels<double[]> doubleTiles;

  private final double[][][] rows = new double[LENGTHS.length][][];
  private final float[][][] floatRows = new float[LENGTHS.length][][];
  private final float[][][] padded = new float[LENGTHS.length][][];
  private final float[][][] paddedSums = new float[LENGTHS.length][][];

  /** For one, two and three panels or outputs. */
  private final float[][][] panels = new float[LENGTHS.length][][];

  private final double[][][] byOutput = new double[LENGTHS.length][][];

  private final double[][][] byRow = new double[LENGTHS.length][][];
  private final ColumnSums[] moments = new ColumnSums[LENGTHS.length];
  private final double[] in = new double[SPACE];
  private final double[] out = new double[SPACE];
  private final float[] floatsIn = new float[SPACE];
  private final float[] floatsOut = new float[SPACE];

  /** Its operands are zeros. */
  public KernelDrill(Kernels kernels) {
    rowKernels = kernels.rows().get();
    floatKernels = kernels.floatRows().get();
    floatTiles = kernels.floats();
    doubleTiles = kernels.doubles();
    for (int shape = 0; shape < LENGTHS.length; shape++) {
      rows[shape] = new double[ROWS][LENGTHS[shape]];
      floatRows[shape] = new float[ROWS][LENGTHS[shape]];
      padded[shape] = new float[4][PADDED[shape]];
      paddedSums[shape] = new float[FloatKernels.LINES][PADDED[shape]];
      byOutput[shape] = new double[1 + shape][LENGTHS[shape]];
      panels[shape] = new float[1 + shape][DEPTH * FloatKernels.WIDTH];
      byRow[shape] = new double[1 + shape][ROWS];
      moments[shape] = new ColumnSums(new double[LENGTHS[shape]]);
    }
  }

  /** Every array that a kernel reads or writes, some within arrays of arrays. */
  public List<Object> operands() {
    double[][][] sums = new double[moments.length][][];
    for (int shape = 0; shape < sums.length; shape++) {
      ColumnSums own = moments[shape];
      sums[shape] = new double[][] {own.origin, own.sums, own.squares, own.extents};
    }
    return List.of(
        rows,
        floatRows,
        padded,
        paddedSums,
        panels,
        byOutput,
        byRow,
        sums,
        in,
        out,
        floatsIn,
        floatsOut);
  }

  public void run(Kernel kernel) {
    for (int variant = 0; variant < VARIANTS; variant++) {
      call(kernel, variant % LENGTHS.length, variant % 2 == 0);
    }
  }

  private void call(Kernel kernel, int shape, boolean even) {
    double[][] own = rows[shape];
    double[] vector = byOutput[shape][0];
    float[][] floats = floatRows[shape];
    float[][] lines = padded[shape];
    float[][] sums = paddedSums[shape];
    int count = even ? 4 : ROWS - shape;
    int length = vector.length;
    int depth = even ? DEPTH : 2 * shape;
    double sign = even ? 1 : -1;
    switch (kernel) {
      case MULTIPLY_PANEL -> rowKernels.multiplyPanel(own, shape, 1, in, depth, out);
      case COMBINE_ROWS -> rowKernels.combineRows(own, shape, own, count, 1, out);
      case GATHER_LINES -> rowKernels.gatherLines(INDICES, vector, depth, in, out, shape);
      case SCATTER_LINES -> rowKernels.scatterLines(INDICES, vector, depth, in, shape, out);
      case MULTIPLY_COLUMNS -> rowKernels.multiplyColumns(in, 1, 64, depth, even ? 16 : 32, out);
      case ADD_DOTS -> rowKernels.addDots(own, count, even, vector, out);
      case ADD_DOTS_OF_FLOATS -> rowKernels.addDots(floats, count, even, vector, out);
      case ADD_GRADIENT -> rowKernels.addGradient(floats, count, in, vector);
      case DOT -> out[shape] += rowKernels.dot(own[0], vector, even ? length : length / 3);
      case ADD_MARGINS -> rowKernels.addMargins(own, count, length, byOutput[shape], byRow[shape]);
      case ADD_GRADIENTS ->
          rowKernels.addGradients(own, count, length, byRow[shape], byOutput[shape]);
      case ADD_MOMENTS -> rowKernels.addMoments(own, count, moments[shape]);
      case SQUARED_NORM -> out[shape] += rowKernels.squaredNorm(own[0], own[1], own[2]);
      case STANDARDIZE -> rowKernels.standardize(own[0], own[1], own[2], in[0], out);
      case NARROW -> rowKernels.narrow(own[0], own[1], own[2], floats[0]);
      case WIDEN -> rowKernels.widen(floats[0], vector);
      case REFLECT -> rowKernels.reflect(vector, 1, out, 1 + depth / 2, in, in[9]);
      case FLOAT_DOT -> floatsOut[shape] += floatKernels.dot(lines[0], lines[1]);
      case FLOAT_DOTS -> floatKernels.dots(lines[0], lines[1], lines[2], floatsOut, 2 * shape);
      case FLOAT_ADD_SCALED -> floatKernels.addScaled(lines[0], floatsIn[0], sums[0]);
      case FLOAT_ADD_SCALED_TWICE ->
          floatKernels.addScaled(lines[0], floatsIn[0], sums[0], floatsIn[1], sums[1]);
      case FLOAT_ADD_MOMENTS -> floatKernels.addMoments(lines, floatsIn, sums[0], sums[1]);
      case FLOAT_ROTATE -> floatKernels.rotate(sums[0], sums[1], floatsIn[0], floatsIn[1]);
      case FLOAT_ADD_PRODUCT ->
          floatKernels.addProduct(floats, FloatKernels.LINES, 1, panels[shape], depth, sums);
      case FLOAT_STORE_LINE -> floatTiles.storeLine(in, shape, floatsOut, 1);
      case FLOAT_SCALE_LINE -> floatTiles.scaleLine(floatsOut, shape, in[0]);
      case FLOAT_ADD_LINE -> floatTiles.addLine(floatsIn, shape, in[0], floatsOut, 1);
      case FLOAT_MULTIPLY_ADD ->
          floatTiles.multiplyAdd(floatsIn, shape, floatsIn, 0, depth, sign, floatsOut, 0);
      case FLOAT_COMBINE_LINES ->
          floatTiles.combineLines(floatsIn, 1, 1 + depth, floatsIn, sign, floatsOut, shape);
      case FLOAT_LINE_PRODUCTS ->
          floatTiles.addLineProducts(floatsIn, 0, floatsIn, shape, floatsOut);
      case DOUBLE_SCALE_LINE -> doubleTiles.scaleLine(out, shape, in[0]);
      case DOUBLE_ADD_LINE -> doubleTiles.addLine(in, shape, in[0], out, 1);
      case DOUBLE_MULTIPLY_ADD -> doubleTiles.multiplyAdd(in, shape, in, 0, depth, sign, out, 0);
      case DOUBLE_COMBINE_LINES -> doubleTiles.combineLines(in, 1, 1 + depth, in, sign, out, shape);
      case DOUBLE_LINE_PRODUCTS -> doubleTiles.addLineProducts(in, 0, in, shape, out);
    }
  }
}
