package org.incnewton.io.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Random;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Every number gets the bits that the JDK's own parser gives it. */
class NumberParserTest {
  private final NumberParser withPoint = new NumberParser('.', false);
  private final NumberParser withComma = new NumberParser(',', false);

  private void check(String text) {
    double expected = Double.parseDouble(text);
    assertEquals(expected, withPoint.parse(text), text);
    assertEquals(expected, withComma.parse(text.replace('.', ',')), text);
  }

  @Property(tries = 100, seed = "1")
  void anyDigits(@ForAll long seed) {
    Random random = new Random(seed);
    for (int i = 0; i < 1000; i++) {
      StringBuilder text = new StringBuilder("0".repeat(random.nextInt(2) * random.nextInt(8)));
      random.ints(1 + random.nextInt(22), 0, 10).forEach(text::append);
      text.insert(random.nextInt(text.length() + 1), '.');
      String exponent = random.nextInt(8) == 0 ? "e" + (random.nextInt(700) - 350) : "";
      check((random.nextBoolean() ? "-" : "") + text + exponent);
    }
  }

  @Property(tries = 100, seed = "2")
  void nearlyHalfwayBetweenTwoDoubles(@ForAll long seed) {
    Random random = new Random(seed);
    for (int i = 0; i < 300; i++) {
      double nearOne =
          random.nextBoolean() ? 1 + random.nextDouble() : 1 + (random.nextInt(9) - 4) * 0x1p-53;
      double below = Math.scalb(nearOne, random.nextInt(85) - 22);
      BigDecimal halfway = new BigDecimal(below).add(new BigDecimal(Math.ulp(below) / 2));
      int digits = 16 + random.nextInt(4);
      check(halfway.round(new MathContext(digits, RoundingMode.UP)).toPlainString());
      check(halfway.round(new MathContext(digits, RoundingMode.DOWN)).toPlainString());
    }
  }

  @Example
  void edges() {
    for (String text : "-0 -0.0 +1 +.5 5. 1E+2 9007199254740993 9223372036854775808".split(" ")) {
      check(text);
    }
    for (String text :
        ";-;.;-.;--1;1.2.3;1e;e5;1d;0x1p3;NaN;1 2;0.123:;0.1/34;0.12\u01304".split(";")) {
      assertThat(withPoint.parse(text)).as(text).isNaN();
    }
  }
}
