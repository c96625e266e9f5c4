package org.incnewton.io.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.ReadOptions;
import org.incnewton.io.internal.bytes.Content;
import org.incnewton.io.internal.bytes.Source;
import org.incnewton.io.internal.model.Json;
import org.incnewton.io.internal.table.TablePlan.Kind;
import org.incnewton.io.internal.table.TablePlan.WhenMissing;
import org.incnewton.io.internal.text.TextChunks;
import org.incnewton.io.internal.text.TextDecoder;
import org.incnewton.testing.Shared;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Max Ogden's csv-spectrum, through the reader's own recognition, cutting and parsing. */
class CsvSpectrumTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "comma_in_quotes",
        "empty",
        "empty_crlf",
        "escaped_quotes",
        "json",
        "newlines",
        "newlines_crlf",
        "quotes_and_newlines",
        "simple",
        "simple_crlf",
        "utf8"
      })
  void givesEveryCell(String name) throws IOException {
    Path folder = Shared.path("data/csv-spectrum");
    try (InputStream csv = Files.newInputStream(folder.resolve("csvs/" + name + ".csv"));
        InputStream json = Files.newInputStream(folder.resolve("json/" + name + ".json"))) {
      assertThat(records(csv)).isEqualTo(Json.read(json));
    }
  }

  private static List<Map<String, String>> records(InputStream csv) throws IOException {
    Origin origin = new Origin("data", note -> {});
    TextChunks text =
        new TextChunks(
            new TextDecoder(
                Content.open(new Source("data", null, csv, count -> {}), origin).bytes(),
                null,
                origin),
            origin);
    TableSource table = new DelimitedText(text, new ReadOptions(), origin);
    TableLayout layout = table.layout(List.of(), List.of());
    TablePlan plan = new TablePlan(layout, List.of(), WhenMissing.MARK);
    Arrays.fill(plan.kinds, Kind.TEXT);
    List<TableBlock> blocks = new ArrayList<>();
    table.parse(plan, blocks::add);
    TableBlock block = blocks.get(0);
    List<Map<String, String>> records = new ArrayList<>();
    for (int row = 0; row < block.rows(); row++) {
      Map<String, String> record = new LinkedHashMap<>();
      for (int column = 0; column < layout.width(); column++) {
        int code = block.codes[column][row];
        String cell = code == TableBlock.MISSING ? "" : block.texts.get(column).get(code);
        record.put(layout.names().get(column), cell);
      }
      records.add(record);
    }
    return records;
  }
}
