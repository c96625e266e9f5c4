package org.incnewton.io.internal;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.incnewton.internal.Nullable;
import org.incnewton.io.DataFormat;
import org.incnewton.io.ReferenceLevels;

/** The settings behind a {@code DataReader}, which documents each. Null means "work it out". */
public final class ReadOptions implements Cloneable {
  public @Nullable DataFormat format;
  public @Nullable Charset charset;
  public @Nullable Character separator;
  public @Nullable Character decimalMark;
  public @Nullable Boolean header;
  public @Nullable Integer skippedLines;
  public @Nullable Path labels;
  public @Nullable Path names;
  public @Nullable String sheet;

  public @Nullable String formula;
  public @Nullable String target;
  public @Nullable String event;
  public boolean eventLabels;
  public List<String> targets = List.of();
  public List<String> features = List.of();
  public List<String> ignored = List.of();
  public List<String> categorical = List.of();
  public List<String> absorbed = List.of();
  public List<String> clusters = List.of();
  public @Nullable String foldsBy;
  public @Nullable String weights;
  public @Nullable String offset;
  public @Nullable String exposure;

  /** Exactly the features, in order; with them every column that is read must hold numbers. */
  public @Nullable List<String> numberColumns;

  /** Takes those of {@link #numberColumns} that the table lacks, which are otherwise an error. */
  public @Nullable Consumer<String> absentColumns;

  public @Nullable List<String> missingValues;
  public boolean dropMissing;
  public boolean ignoreUnseenLevels;
  public ReferenceLevels referenceLevels = ReferenceLevels.FIRST;

  /** The categories that keep every level, whatever {@link #referenceLevels} says. */
  public Predicate<String> penalised = category -> false;

  /** Whether the family is known to need numbers, so that a target of booleans is 0 and 1. */
  public boolean numericTarget;

  public boolean weightsOptional;
  public int threads = Runtime.getRuntime().availableProcessors();
  public Consumer<String> notes = note -> {};

  public @Nullable Consumer<String> warnings;

  /** Tells of something that is likely to be a mistake. */
  public void warn(String message) {
    (warnings == null ? notes : warnings).accept(message);
  }

  /** A copy to change; every field holds an immutable value. */
  public ReadOptions copy() {
    try {
      return (ReadOptions) super.clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }
}
