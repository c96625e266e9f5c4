package org.incnewton.internal.glm;

import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.cpu.ColumnMoments;
import org.incnewton.internal.data.Checks;
import org.incnewton.internal.data.CodedColumns;
import org.incnewton.internal.data.Design;
import org.incnewton.internal.data.LabelledRows;
import org.incnewton.internal.rows.Block;
import org.incnewton.internal.rows.Census;
import org.incnewton.internal.rows.Pass;
import org.incnewton.internal.rows.RowCounts;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.rows.StreamedRows;
import org.incnewton.internal.rows.TrainingRows;
import org.incnewton.internal.spi.Backend;

/** What the first pass over blocks learns: all that {@link GlmTask} needs, and a sample. */
public final class DataSurvey implements Serializable {
  private static final long serialVersionUID = 1;

  private record Taking(GlmSpec spec, long sampleBytes, HeapCheck heap)
      implements Pass<DataSurvey> {
    @Override
    public DataSurvey over(Iterator<Block> blocks, Backend backend) {
      DataSurvey survey = new DataSurvey(spec, new Census(sampleBytes), heap);
      while (blocks.hasNext()) {
        survey.add(blocks.next());
      }
      return survey;
    }

    @Override
    public DataSurvey merge(DataSurvey earlier, DataSurvey later) {
      earlier.absorb(later);
      return earlier;
    }

    @Override
    public long bytes() {
      return sampleBytes;
    }
  }

  private final GlmSpec spec;
  private final Census census;
  private final HeapCheck heap;

  /** The first few distinct labels, on which {@link Response} decides as it would on them all. */
  private final Set<Double> witnesses = new LinkedHashSet<>();

  /** Null until a row of positive weight has come. */
  private @Nullable ColumnMoments moments;

  private boolean anyRow;
  private double leastLoss;

  private DataSurvey(GlmSpec spec, Census census, HeapCheck heap) {
    this.heap = heap;
    this.spec = spec;
    this.census = census;
  }

  /** Takes the pass. */
  public static GlmTask task(RowSource source, GlmSpec spec, long sampleBytes, HeapCheck heap) {
    return source.runOnHost(new Taking(spec, sampleBytes, heap)).task(source);
  }

  private void add(Block block) {
    if (block.rows().hasAbsorbed()) {
      throw new InvalidInputException(
          "withAbsorbed cannot go with rows that stream or are learnt online: the levels are eliminated with all rows in memory");
    }
    anyRow |= block.rows().rows() > 0;
    LabelledRows data = Response.positiveRows(block.rows());
    if (data.rows() == 0) {
      return;
    }
    witness(block.rows());
    Design design = data.design();
    if (moments == null) {
      heap.require(RowCounts.of(data), 1, 0);
      moments = ColumnMoments.aboutFirstRow(design);
    }
    checkColumns(design.columns(), moments);
    moments.addRows(design);
    if (!Arrays.stream(moments.sums).allMatch(Double::isFinite)) {
      block.rows().checkCells();
    }
    leastLoss += Response.leastLoss(data, spec.loss());
    census.add(block.id(), data);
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

  private void absorb(DataSurvey other) {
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
    leastLoss += other.leastLoss;
    census.absorb(other.census);
  }

  private GlmTask task(RowSource source) {
    if (moments == null) {
      throw new InvalidInputException(
          (anyRow ? "every row has weight 0, so " : "") + "there are no rows to fit");
    }
    LabelledRows labels = labelsAlone(witnessLabels());
    RowCounts counts = census.counts();
    Response found =
        Response.of(
            counts.hasOffsets() ? labels.withOffsets(new double[labels.rows()]) : labels, spec);
    heap.require(counts, found.outputs(), 0);
    double[] classes = found.codedClasses();
    TrainingRows rows =
        new StreamedRows(
            Response.prepared(source, classes), counts, Response.coded(census.sample(), classes));
    return GlmTask.of(
        spec, found, rows, moments, source.columnNames(), classes.length == 0 ? leastLoss : 0);
  }
}
