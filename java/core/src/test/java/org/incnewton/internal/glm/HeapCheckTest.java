package org.incnewton.internal.glm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.incnewton.Dataset;
import org.incnewton.Glm;
import org.junit.jupiter.api.Test;

class HeapCheckTest {
  /** The coefficients alone need 250 GB, and the rows and classes 210 GB more. */
  @Test
  void theAdvisedHeapIsHalfAsLargeAgainAsTheStatedNeed() {
    int rows = 200_000;
    double[][] sameRow = new double[rows][];
    Arrays.fill(sameRow, new double[10_000]);
    double[] labels = IntStream.range(0, rows).mapToDouble(row -> row % 90_000).toArray();
    String message =
        catchThrowable(() -> Glm.multinomial().withL2(1).fit(Dataset.dense(sameRow, labels)))
            .getMessage();
    Matcher figures =
        Pattern.compile("at least ([\\d,]+) MB.*on a GPU.*-Xmx(\\d+)m").matcher(message);
    assertThat(figures.find()).as(message).isTrue();
    assertThat(Double.parseDouble(figures.group(2)))
        .isCloseTo(1.5 * Double.parseDouble(figures.group(1).replace(",", "")), within(2.0));
  }
}
