package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.incnewton.InvalidInputException;

/** A Jazzer target: any bytes are refused in one line, or are a model that can be used. */
public final class ModelFileFuzzer {
  private static final Path FILE = ReaderFuzzer.scratchFile(new byte[0]);

  /** It has the columns of the models in the format-1 and format-2 folders. */
  private static final String TABLE =
      """
      y,w,years,x,kind,z,a,b,rank,net income
      no,1,2,3,a,1,east,old,2,4
      yes,1,2,NA,b,5,north,new,10,3
      """;

  private ModelFileFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    check(input);
  }

  /** Returns whether the input was accepted. */
  static boolean check(byte[] input) throws IOException {
    SavedModel model;
    try {
      model = SavedModel.read(Files.write(FILE, input));
    } catch (InvalidInputException refusal) {
      ReaderFuzzer.requireOneLine(refusal, FILE + ": ");
      return false;
    }
    byte[] data =
        switch (model.encoding().format()) {
          case TABLE -> TABLE.getBytes(UTF_8);
          case LIBSVM -> "1 0:1 7:2\n".getBytes(UTF_8);
          case NPY -> Samples.npy("1, 2", 1, 2);
        };
    ReaderFuzzer.predict(model, Samples.READER.withThreads(1).withMissingDropped(true), data);
    return true;
  }
}
