package org.incnewton.io.internal.parquet;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.apache.parquet.format.FileMetaData;
import org.incnewton.internal.Nullable;
import org.incnewton.io.internal.text.Notation;

/**
 * What Arrow's and pandas' metadata say of a file's columns, beyond Parquet's types. pandas also
 * describes the columns that it has moved into the names of folders.
 */
final class Annotations {
  final Set<String> categories = new HashSet<>();
  final Set<String> texts = new HashSet<>();
  final Map<String, Notation> units = new HashMap<>();
  final boolean fromPandas;

  Annotations(FileMetaData footer) throws IOException {
    Map<String, String> metadata = new HashMap<>();
    if (footer.isSetKey_value_metadata()) {
      footer.key_value_metadata.forEach(entry -> metadata.put(entry.key, entry.value));
    }
    String arrow = metadata.get("ARROW:schema");
    if (arrow != null) {
      ArrowSchema.read(arrow, this);
    }
    String pandas = metadata.get("pandas");
    fromPandas = pandas != null;
    if (pandas != null) {
      readPandas(pandas, footer);
    }
  }

  private void readPandas(String text, FileMetaData footer) throws IOException {
    Set<String> stored = new HashSet<>();
    footer.schema.forEach(element -> stored.add(element.name));
    Map<String, String> column = new HashMap<>();
    try (JsonParser json = new JsonFactory().createParser(text)) {
      for (JsonToken token; (token = json.nextToken()) != null; ) {
        JsonStreamContext place = json.getParsingContext();
        if (token == JsonToken.VALUE_STRING && isInColumns(place.getParent())) {
          column.put(place.getCurrentName(), json.getText());
        } else if (token == JsonToken.END_OBJECT && isInColumns(place)) {
          add(column, stored);
          column.clear();
        }
      }
    }
  }

  private static boolean isInColumns(@Nullable JsonStreamContext list) {
    return list != null && list.inArray() && "columns".equals(list.getParent().getCurrentName());
  }

  private void add(Map<String, String> column, Set<String> stored) {
    String name = column.getOrDefault("field_name", column.getOrDefault("name", ""));
    String type = column.getOrDefault("pandas_type", "");
    String dtype = column.getOrDefault("numpy_type", "");
    if (type.equals("categorical")) {
      categories.add(name);
    }
    if (!stored.contains(name) && (type.equals("unicode") || dtype.startsWith("str"))) {
      texts.add(name);
    }
    if (Notation.ofPandas(dtype).isUnit()) {
      units.put(name, Notation.ofPandas(dtype));
    }
  }
}
