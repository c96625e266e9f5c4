package org.incnewton.internal.glm;

import java.util.Arrays;
import org.incnewton.InvalidInputException;
import org.incnewton.Method;
import org.incnewton.Status;
import org.incnewton.internal.Nullable;
import org.incnewton.internal.SolverSettings;
import org.incnewton.internal.rows.RowSource;
import org.incnewton.internal.solve.Monitor;

/**
 * Fits a generalised linear model to data on which a pass is the cost. A {@link Survey} takes the
 * first pass; a few steps on its sample give a start; the default method then finishes on a {@link
 * BlockWorkspace}, with the stopping rules and the statuses that it has in memory.
 */
public final class BlockSolver {
  private static final long SAMPLE_BYTES = 16 << 20;
  private static final int HEAP_PER_SAMPLE = 16;

  /** Further steps would fit the sample's noise, and run off along a rare column. */
  private static final int SAMPLE_STEPS = 2;

  /** With fewer rows than this for each column, a sample misleads more than it helps. */
  private static final int ROWS_PER_COLUMN = 4;

  private final RowSource blocks;
  private final Monitor monitor;
  private final GlmTask task;
  private final GlmTask sample;

  /** Takes the first pass. */
  public BlockSolver(RowSource blocks, GlmSpec spec, Monitor monitor) {
    if (monitor.settings().method() != Method.AUTO) {
      throw new InvalidInputException(
          "the incremental method needs the data in memory; the default method can stream it");
    }
    if (spec.l1() > 0) {
      throw new InvalidInputException("an L1 penalty needs the data in memory");
    }
    this.blocks = blocks;
    this.monitor = monitor;
    long bytes = Math.min(SAMPLE_BYTES, Runtime.getRuntime().maxMemory() / HEAP_PER_SAMPLE);
    Survey survey = Survey.of(blocks, spec, bytes);
    monitor.countPasses(1);
    task = survey.task(blocks.columnNames());
    sample = survey.sampleOf(task);
  }

  public GlmTask task() {
    return task;
  }

  /** Solves from {@code start}, or from the sample's fit. */
  public GlmResult solve(@Nullable double[] start) {
    if (start != null) {
      return solveFrom(start);
    }
    double[] nullStart = nullStart();
    if (sample.problem().rows() < (long) ROWS_PER_COLUMN * sample.problem().width()) {
      return solveFrom(nullStart);
    }
    GlmResult result = solveFrom(sampleFit(nullStart));
    // A row far outside the sample can overflow at the sample's fit.
    return result.summary().status() == Status.FAILED ? solveFrom(nullStart) : result;
  }

  private GlmResult solveFrom(double[] start) {
    double[] classes = task.response().codedClasses();
    return GlmSolver.solve(
        task,
        monitor,
        start,
        device -> new BlockBackend(device, blocks, classes, sample.problem(), monitor));
  }

  /** A class that the sample lacks starts as rare as one of its rows. */
  private double[] nullStart() {
    double[] start = sample.nullStart();
    double rare = Math.log(sample.response().rows().weight(0));
    Arrays.setAll(start, j -> Double.isFinite(start[j]) ? start[j] : rare);
    return start;
  }

  private double[] sampleFit(double[] nullStart) {
    SolverSettings brief =
        monitor
            .settings()
            .edit(
                draft -> {
                  draft.cycles = SAMPLE_STEPS;
                  draft.listener = progress -> {};
                });
    boolean everyClass = Arrays.equals(nullStart, sample.nullStart());
    return GlmSolver.solve(sample, new Monitor(brief), everyClass ? null : nullStart).point();
  }
}
