package org.incnewton.cli.fit;

import java.util.function.Function;
import org.incnewton.DataBlocks;
import org.incnewton.Dataset;
import org.incnewton.InvalidInputException;
import org.incnewton.io.LoadedData;
import org.incnewton.io.StreamedData;

/** The rows that were read, which are either in memory or streamed. */
record FitRows(StreamedData data) {
  /** Makes whichever call suits them. A fault in a row names the file's own row and column. */
  <T> T use(Function<Dataset, T> inMemory, Function<DataBlocks, T> streamed) {
    LoadedData whole = data.inMemory().orElse(null);
    if (whole == null) {
      return streamed.apply(data.blocks());
    }
    try {
      return inMemory.apply(whole.dataset());
    } catch (InvalidInputException fault) {
      throw whole.locate(fault);
    }
  }
}
