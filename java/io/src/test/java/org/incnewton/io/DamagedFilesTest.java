package org.incnewton.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.incnewton.testing.Slow;
import org.junit.jupiter.api.Test;

/** Puts good files with a few bytes changed through the Jazzer targets, from a fixed seed. */
class DamagedFilesTest {
  private static final int TRIES = 600;
  private static final byte[] MARKS = "\",;\t \r\n#:.-e019[]{}".getBytes(UTF_8);

  private final Random random = new Random(1);

  private byte[] damaged(byte[] file) {
    byte[] copy =
        Arrays.copyOf(
            file, file.length - (random.nextInt(8) == 0 ? random.nextInt(file.length) : 0));
    for (int changes = random.nextInt(4); changes > 0; changes--) {
      copy[random.nextInt(copy.length)] =
          random.nextBoolean() ? MARKS[random.nextInt(MARKS.length)] : (byte) random.nextInt();
    }
    return copy;
  }

  @Slow
  @Test
  void dataIsReadOrRefusedInOneLine() throws IOException {
    byte[] libsvm = "1 qid:1 1:0.5 7:2 # a\n-1 2:1e3\n".getBytes(UTF_8);
    byte[] table = "y,w,x,kind\n1,2,3.5,\"a,b\"\n2,1,4,c\n3,1,-1,c\n".getBytes(UTF_8);
    // Each file's place in the list is the option byte that suits it.
    List<byte[]> files =
        List.of(table, Samples.npy("2, 2", 1, 2, 3, 4), libsvm, Samples.gzip(table), table, table);
    for (int choice = 0; choice < files.size(); choice++) {
      int accepted = 0;
      for (int attempt = 0; attempt < TRIES; attempt++) {
        byte[] file = damaged(files.get(choice));
        byte[] input = Arrays.copyOf(file, file.length + 1);
        input[file.length] = (byte) (choice == 4 ? 11 : choice);
        accepted += ReaderFuzzer.check(input) ? 1 : 0;
      }
      assertThat(accepted).as("file %d", choice).isStrictlyBetween(0, TRIES);
    }
  }

  @Test
  void aFormulaIsReadOrRefused() throws IOException {
    for (String formula :
        List.of("log(y) ~ (.)^2 - x:a + I(z > 2)/b", "y ~ 0 + ns(x, 2)*poly(`z`, 2) | a")) {
      int accepted = 0;
      for (int attempt = 0; attempt < TRIES; attempt++) {
        byte[] changed = formula.getBytes(UTF_8);
        String marks = " ()+-*/:^|~.,=`01xab";
        changed[random.nextInt(changed.length)] =
            (byte) marks.charAt(random.nextInt(marks.length()));
        accepted += ModelFormulaFuzzer.check(new String(changed, UTF_8)) ? 1 : 0;
      }
      assertThat(accepted).as(formula).isStrictlyBetween(0, TRIES);
    }
  }

  @Test
  void aModelIsReadOrRefusedInOneLine() throws IOException {
    for (String name :
        List.of("table.json", "libsvm.json", "npy.json", "../format-2/formula.json")) {
      byte[] file = Files.readAllBytes(FormatOneTest.FOLDER.resolve(name));
      int accepted = 0;
      for (int attempt = 0; attempt < TRIES; attempt++) {
        accepted += ModelFileFuzzer.check(damaged(file)) ? 1 : 0;
      }
      assertThat(accepted).as(name).isStrictlyBetween(0, TRIES);
    }
  }
}
