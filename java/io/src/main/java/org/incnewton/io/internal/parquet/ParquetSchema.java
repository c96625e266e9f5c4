package org.incnewton.io.internal.parquet;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.parquet.format.ConvertedType;
import org.apache.parquet.format.FieldRepetitionType;
import org.apache.parquet.format.FileMetaData;
import org.apache.parquet.format.SchemaElement;
import org.incnewton.io.internal.table.TableSample.Stored;
import org.incnewton.io.internal.text.Notation;

/** Flattens a file's tree of fields into columns. A field of a struct is named struct.field. */
final class ParquetSchema {
  static final int MOST_DEPTH = 100;

  /** Where pandas keeps an index that has no name. */
  private static final Pattern PANDAS_INDEX = Pattern.compile("__index_level_\\d+__");

  private static final List<String> SPARK_VECTOR = List.of("type", "size", "indices");

  private final List<SchemaElement> elements;
  private final Annotations annotations;
  private final List<ParquetColumn> columns = new ArrayList<>();
  private int next = 1;
  private int leaves;

  /** What lies above a field. Its name is final once {@code named}, as it is inside a list. */
  private record Parent(
      String name, boolean named, int definition, int listDefinition, String problem) {}

  private ParquetSchema(FileMetaData footer, Annotations annotations) {
    elements = footer.schema;
    this.annotations = annotations;
  }

  static List<ParquetColumn> columns(FileMetaData footer, Annotations annotations) {
    ParquetSchema schema = new ParquetSchema(footer, annotations);
    for (int field = 0; field < footer.schema.get(0).num_children; field++) {
      schema.add(new Parent("", false, 0, 0, ""), 0);
    }
    return schema.columns;
  }

  private void add(Parent parent, int depth) {
    ParquetPart.require(depth < MOST_DEPTH);
    SchemaElement element = elements.get(next++);
    String name = parent.named ? parent.name : parent.name + (depth == 0 ? "" : ".") + element.name;
    int definition =
        parent.definition + (element.repetition_type == FieldRepetitionType.REQUIRED ? 0 : 1);
    boolean repeats = element.repetition_type == FieldRepetitionType.REPEATED;
    String problem = parent.problem.isEmpty() ? problem(element, parent) : parent.problem;
    boolean named =
        parent.named
            || repeats
            || element.converted_type == ConvertedType.LIST
            || !problem.isEmpty();
    Parent self =
        new Parent(name, named, definition, repeats ? definition : parent.listDefinition, problem);
    if (element.num_children == 0) {
      addLeaf(element, self);
    }
    for (int child = 0; child < element.num_children; child++) {
      add(self, depth + 1);
    }
  }

  private String problem(SchemaElement element, Parent parent) {
    boolean repeats = element.repetition_type == FieldRepetitionType.REPEATED;
    if (element.converted_type == ConvertedType.MAP) {
      return "maps";
    } else if (repeats && parent.listDefinition > 0) {
      return "lists of lists";
    } else if (element.num_children > 1 && (repeats || parent.listDefinition > 0)) {
      return "lists of structs";
    }
    boolean isVector =
        element.num_children == 4
            && elements.stream()
                .skip(next)
                .limit(3)
                .map(field -> field.name)
                .toList()
                .equals(SPARK_VECTOR);
    return isVector ? "Spark's vectors, unless vector_to_array has made lists of them" : "";
  }

  private void addLeaf(SchemaElement element, Parent leaf) {
    int index = leaves++;
    ValueType type =
        new ValueType(
            element,
            annotations.fromPandas,
            annotations.units.getOrDefault(leaf.name, Notation.PLAIN));
    String problem = leaf.problem.isEmpty() ? type.problem() : leaf.problem;
    int listDefinition = problem.isEmpty() ? leaf.listDefinition : 0;
    if (listDefinition > 0 && type.stored() != Stored.NUMBERS) {
      problem =
          type.isText()
              ? "lists of texts, which can only be the tags that withTargets names"
              : "lists of anything but numbers or tags";
    }
    boolean listed =
        leaf.named
            && !columns.isEmpty()
            && columns.get(columns.size() - 1).name().equals(leaf.name);
    if (!listed && !PANDAS_INDEX.matcher(leaf.name).matches()) {
      columns.add(
          new ParquetColumn(
              leaf.name,
              index,
              type,
              leaf.definition,
              listDefinition,
              annotations.categories.contains(leaf.name),
              problem));
    }
  }
}
