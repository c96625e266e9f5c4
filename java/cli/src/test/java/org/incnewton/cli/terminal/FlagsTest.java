package org.incnewton.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FlagsTest {
  private final Flags flags = new Flags();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          a penalty such as withL2(1) gives one | a penalty such as --l2 1 gives one
          choose another with withTarget. | choose another with --target.
          give withHeader(true) or withHeader(false) | give --header or --no-header
          give withDecimalMark(',') or withDecimalMark('.') | give --decimal comma or --decimal point
          use withMissingDropped(true), then | use --missing drop, then
          (see withFormat(DataFormat.TABLE)) | (see --format table)
          give withSkippedLines(LINES) | give --skip LINES
          withPenaltyFactor("a", 0.5) is free | --penalty-factor a=0.5 is free
          give withIgnored("id", "withL2(1)") | give --ignore 'id,withL2(1)'
          give withIgnored(List.of("it's", "a \\"b\\")")) | give --ignore 'it'\\''s,a "b")'
          "a \\" withTarget" needs withTarget | "a \\" withTarget" needs --target
          """)
  void settingsBecomeFlags(String message, String shown) {
    assertThat(flags.rewrite(message)).isEqualTo(shown);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "the level \"use withL2(1)\" is new",
        "data/withHeader: no such file",
        "withHeader.csv: no such file",
        "withOffset=yes grows without bound",
        "forthwithTarget"
      })
  void usersTextStays(String message) {
    assertThat(flags.rewrite(message)).isEqualTo(message);
  }

  @Test
  void namesThatWereKeptStayWithoutQuotes() {
    flags.keep("5\" withHeader disks.csv");
    flags.keep("withL2");
    assertThat(flags.rewrite("5\" withHeader disks.csv: withL2 grows; give withL2(1) or \"x\""))
        .isEqualTo("5\" withHeader disks.csv: withL2 grows; give --l2 1 or \"x\"");
  }
}
