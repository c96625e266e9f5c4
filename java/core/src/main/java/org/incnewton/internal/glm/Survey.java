package org.incnewton.internal.glm;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.ColumnMoments;
import org.incnewton.internal.cpu.CpuBackend;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.DenseRows;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.data.Outline;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.rows.Sample;
import org.incnewton.internal.spi.Backend;

/** What the first pass over blocks learns: all that {@link GlmTask} needs, and a sample. */
final class Survey implements Serializable {
  private static final long serialVersionUID = 1;

  private record Taking(GlmSpec spec, long sampleBytes) implements Pass<Survey> {
    @Override
    public Survey over(Iterator<Block> blocks, Backend backend) {
      Survey survey = new Survey(spec, new Sample(sampleBytes));
      while (blocks.hasNext()) {
        survey.add(blocks.next());
      }
      return survey;
    }

    @Override
    public Survey merge(Survey earlier, Survey later) {
      earlier.absorb(later);
      return earlier;
    }

    @Override
    public long bytes() {
      return sampleBytes;
    }
  }

  private final GlmSpec spec;
  private final Sample sample;

  /** The first few distinct labels, on which {@link Response} decides as it would on them all. */
  private final Set<Double> witnesses = new LinkedHashSet<>();

  /** Null until a row of positive weight has come. */
  private @Nullable ColumnMoments moments;

  private boolean anyRow;
  private long rows;
  private double entries;
  private int longestRow;
  private boolean dense = true;
  private boolean offsets;
  private double totalWeight;
  private double leastWeight = Double.POSITIVE_INFINITY;

  private Survey(GlmSpec spec, Sample sample) {
    this.spec = spec;
    this.sample = sample;
  }

  /** Takes the pass. */
  static Survey of(RowSource blocks, GlmSpec spec, long sampleBytes) {
    try (CpuBackend host = CpuBackend.open(1)) {
      return blocks.run(new Taking(spec, sampleBytes), host);
    }
  }

  private void add(Block block) {
    anyRow |= block.rows().rows() > 0;
    LabelledRows data = Response.positiveRows(block.rows());
    if (data.rows() == 0) {
      return;
    }
    witness(block.rows());
    Design design = data.design();
    if (moments == null) {
      GlmTask.checkMemory(new Outline(1, design.columns(), 0, 0, false), 1);
      moments = ColumnMoments.aboutFirstRow(design);
    }
    checkColumns(design.columns(), moments);
    moments.addRows(design);
    if (!Arrays.stream(moments.sums).allMatch(Double::isFinite)) {
      block.rows().checkCells();
    }
    rows += data.rows();
    entries += (double) design.entries();
    longestRow = Math.max(longestRow, design.longestRow());
    dense &= design instanceof DenseRows;
    offsets |= data.offsets() != null;
    for (int row = 0; row < data.rows(); row++) {
      totalWeight += data.weight(row);
      leastWeight = Math.min(leastWeight, data.weight(row));
    }
    sample.add(block.id(), data);
  }

  private static void checkColumns(int columns, ColumnMoments earlier) {
    Checks.sameCount("columns in a block", columns, "in an earlier one", earlier.origin.length);
  }

  /** Throws for the first row whose label cannot stand beside the earlier ones. */
  private void witness(LabelledRows block) {
    int known = witnesses.size();
    double[] labels = Arrays.copyOf(witnessLabels(), known + block.rows());
    System.arraycopy(block.labels(), 0, labels, known, block.rows());
    double[] weights = new double[labels.length];
    Arrays.setAll(weights, i -> i < known ? 1 : block.weight(i - known));
    try {
      Response.checkRows(labelsAlone(labels).withWeights(weights), spec);
    } catch (InvalidInputException fault) {
      throw InvalidInputException.inRow(fault.row().orElseThrow() - known, fault.reason());
    }
    for (int i = known; i < labels.length && hasRoomForWitness(); i++) {
      if (weights[i] > 0) {
        witnesses.add(labels[i] + 0.0);
      }
    }
  }

  private boolean hasRoomForWitness() {
    return witnesses.size() <= (spec.hasManyClasses() ? Response.MOST_CLASSES : 2);
  }

  private double[] witnessLabels() {
    return witnesses.stream().mapToDouble(Double::doubleValue).toArray();
  }

  private static LabelledRows labelsAlone(double[] labels) {
    return LabelledRows.of(
        CodedColumns.of(new double[0][], new int[0][], new int[0], labels.length), labels);
  }

  private void absorb(Survey other) {
    anyRow |= other.anyRow;
    if (other.moments == null) {
      return;
    }
    try {
      witness(labelsAlone(other.witnessLabels()));
    } catch (InvalidInputException fault) {
      throw new InvalidInputException(fault.reason());
    }
    if (moments == null) {
      moments = other.moments;
    } else {
      checkColumns(other.moments.origin.length, moments);
      moments.absorb(other.moments);
    }
    rows += other.rows;
    entries += other.entries;
    longestRow = Math.max(longestRow, other.longestRow);
    dense &= other.dense;
    offsets |= other.offsets;
    totalWeight += other.totalWeight;
    leastWeight = Math.min(leastWeight, other.leastWeight);
    sample.absorb(other.sample);
  }

  /**
   * The task, with an {@link Outline} for its rows. Two weights with the rows' least and mean stand
   * for theirs, which is all that a method asks of them.
   */
  GlmTask task(List<String> columnNames) {
    if (moments == null) {
      throw new InvalidInputException(
          (anyRow ? "every row has weight 0, so " : "") + "there are no rows to fit");
    }
    LabelledRows labels = labelsAlone(witnessLabels());
    Response found =
        Response.of(offsets ? labels.withOffsets(new double[labels.rows()]) : labels, spec);
    int counted = (int) Math.min(rows, Integer.MAX_VALUE);
    Outline outline =
        new Outline(
            counted, moments.origin.length, (long) (entries / rows * counted), longestRow, dense);
    GlmTask.checkMemory(outline, found.outputs());
    double[] weights = {leastWeight, 2 * totalWeight / rows - leastWeight};
    double[] none = {};
    return new GlmTask(
        spec,
        found.withRows(
            new LabelledRows(outline, none, weights, offsets ? none : null, columnNames)),
        Columns.of(moments, rows, spec));
  }

  /** The same task on the sample alone, in the same coordinates. */
  GlmTask sampleOf(GlmTask task) {
    Response whole = task.response();
    LabelledRows rows = sample.rows(whole.rows().columns(), offsets);
    return new GlmTask(
        spec, whole.withRows(Response.coded(rows, whole.codedClasses())), task.columns());
  }
}
