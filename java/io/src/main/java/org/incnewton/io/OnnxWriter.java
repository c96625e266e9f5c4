package org.incnewton.io;

import java.io.IOException;
import java.nio.file.Path;
import org.incnewton.InvalidInputException;
import org.incnewton.internal.AtomicFile;
import org.incnewton.io.internal.onnx.OnnxExport;

/**
 * Writes a model as {@link SavedModel#writeOnnx} does, with a choice of inputs. It is immutable.
 * docs/export.md describes the graph.
 */
public final class OnnxWriter {
  private final boolean floatInputs;
  private final boolean splitLists;

  private OnnxWriter(boolean floatInputs, boolean splitLists) {
    this.floatInputs = floatInputs;
    this.splitLists = splitLists;
  }

  public static OnnxWriter create() {
    return new OnnxWriter(false, false);
  }

  /** {@code --float32}: numbers come in single precision. The graph still computes in double. */
  public OnnxWriter withFloatInputs(boolean floats) {
    return new OnnxWriter(floats, splitLists);
  }

  /** {@code --split-lists}: a list column has an input for each element, and not one matrix. */
  public OnnxWriter withSplitLists(boolean split) {
    return new OnnxWriter(floatInputs, split);
  }

  /**
   * An existing file is replaced only once the new one is whole.
   *
   * @throws InvalidInputException if ONNX cannot hold the model
   */
  public void write(SavedModel saved, Path file) throws IOException {
    OnnxExport export =
        new OnnxExport(saved.model(), saved.encoding().schema, floatInputs, splitLists);
    AtomicFile.write(file, export::write);
  }
}
