package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.incnewton.Family;
import org.incnewton.GlmModel;
import org.incnewton.InvalidInputException;

/** A Jazzer target: any formula is refused, or gives columns that a model file keeps. */
public final class ModelFormulaFuzzer {
  private static final String TABLE = "y,x,z,a,b\n1,2,3,u,p\n2,4,1,v,q\n4,5,2,u,q\n3,9,7,w,p\n";
  private static final Path FILE = ReaderFuzzer.scratchFile(new byte[0]);

  private ModelFormulaFuzzer() {}

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    check(new String(input, UTF_8));
  }

  /** Returns whether the formula was accepted. */
  static boolean check(String formula) throws IOException {
    Encoding encoding;
    try {
      encoding = Samples.READER.withFormula(formula).read(Samples.source(TABLE)).encoding();
    } catch (InvalidInputException refusal) {
      return false;
    }
    List<String> names = encoding.columnNames();
    if (encoding.textLabels().isEmpty()) {
      double[][] zeros = new double[1][names.size()];
      SavedModel.of(GlmModel.of(Family.gaussian(), new double[0], new double[1], zeros), encoding)
          .write(FILE);
      if (!SavedModel.read(FILE).encoding().columnNames().equals(names)) {
        throw new AssertionError("the model file changes the columns of " + formula);
      }
    }
    return true;
  }
}
