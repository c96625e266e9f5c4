package org.incnewton.cli.export;

import java.io.IOException;
import java.nio.file.Path;
import org.incnewton.InvalidInputException;
import org.incnewton.cli.files.OutputFiles;
import org.incnewton.cli.terminal.ExitStatus;
import org.incnewton.cli.terminal.Subcommand;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.io.OnnxWriter;
import org.incnewton.io.SavedModel;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code incnewton export}: a saved model, for other runtimes. */
@Command(
    description = "Write a saved model for other runtimes.",
    sortOptions = false,
    footer = "%nExample: incnewton export model.json --onnx model.onnx")
public final class ExportCommand implements Subcommand {
  @Parameters(paramLabel = "MODEL", description = "A file from fit --output.")
  Path modelFile;

  @Option(
      names = "--onnx",
      required = true,
      paramLabel = "FILE",
      description = "An ONNX model that predicts from the raw columns.")
  @SuppressWarnings("NullAway.Init") // The parser requires it.
  Path onnxFile;

  @Option(
      names = "--float32",
      description = "Take numbers in single precision, as embeddings come.")
  boolean floatInputs;

  @Option(
      names = "--split-lists",
      description =
          "Take each element of a list column as an input, and not the list as one matrix.")
  boolean splitLists;

  @Override
  public int run(Terminal terminal) throws IOException {
    OutputFiles.check("--onnx", onnxFile, modelFile);
    SavedModel saved = SavedModel.read(modelFile);
    try {
      OnnxWriter.create()
          .withFloatInputs(floatInputs)
          .withSplitLists(splitLists)
          .write(saved, onnxFile);
    } catch (InvalidInputException cannotBeExported) {
      throw new InvalidInputException(modelFile + ": " + cannotBeExported.getMessage());
    }
    terminal.println("Saved " + onnxFile);
    return ExitStatus.DONE;
  }
}
