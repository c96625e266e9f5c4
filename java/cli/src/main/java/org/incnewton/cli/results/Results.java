package org.incnewton.cli.results;

import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.incnewton.Summary;
import org.incnewton.cli.terminal.Terminal;
import org.incnewton.cli.terminal.Words;

/** What a command found, in both forms: the fields of {@code --json}, and a summary to read. */
public final class Results {
  private final Map<String, Object> fields = new LinkedHashMap<>();
  private final Map<String, String> facts = new LinkedHashMap<>();
  private final Map<String, TextTable> tables = new LinkedHashMap<>();
  private final Map<String, Object> seconds = new LinkedHashMap<>();
  private final List<String> footnotes = new ArrayList<>();

  /** Sets a JSON field: a string, boolean or number, or an array, list or map of those. */
  public Results field(String name, Object value) {
    fields.put(name, value);
    return this;
  }

  /** Sets a labelled line above the tables. */
  public Results fact(String label, String text) {
    facts.put(label, text);
    return this;
  }

  /** Adds a table, or replaces the one of that name. The name is not shown. */
  public Results table(String name, TextTable table) {
    tables.put(name, table);
    return this;
  }

  /** Adds a table above those that are there, which may be long. */
  public Results tableFirst(String name, TextTable table) {
    Map<String, TextTable> later = new LinkedHashMap<>(tables);
    tables.clear();
    tables.put(name, table);
    tables.putAll(later);
    return this;
  }

  /** Adds a line below the tables. */
  public Results footnote(String line) {
    footnotes.add(line);
    return this;
  }

  /** Adds the size of the data. */
  public Results data(String file, long rows, long droppedRows, int columns) {
    String dropped =
        droppedRows == 0 ? "" : " (" + Words.count(droppedRows, "incomplete row") + " dropped)";
    String size = Words.count(rows, "row") + dropped + ", " + Words.count(columns, "column");
    return field("rows", rows).field("droppedRows", droppedRows).fact("Data", file + ": " + size);
  }

  /** Adds how a fit ended and what it took. */
  public Results outcome(Summary summary, double readSeconds, double fitSeconds) {
    seconds.put("read", readSeconds);
    seconds.put("fit", fitSeconds);
    field("status", summary.status().toString());
    field("message", summary.message());
    field("objective", summary.objective());
    summary.gapBound().ifPresent(bound -> field("gapBound", bound));
    field("passes", summary.passes());
    field("iterations", summary.iterations());
    field("backend", summary.backend());
    field("backendReason", summary.backendReason());
    field("devices", summary.devices());
    field("seconds", seconds);
    fact("Status", ending(summary));
    fact("Objective", TextTable.number(summary.objective(), 12));
    if (!summary.plan().isEmpty()) {
      field("plan", summary.plan()).fact("Plan", summary.plan());
    }
    String work = "%.1f passes on %s; read in %.2f s, fitted in %.2f s";
    fact(
        "Work",
        String.format(
            Locale.ROOT, work, summary.passes(), summary.backend(), readSeconds, fitSeconds));
    summary.unusedGpu().ifPresent(why -> field("unusedGpu", why).fact("GPU", "unused: " + why));
    return this;
  }

  /** Adds, after the {@link #outcome}, where the fit's seconds went. */
  public Results steps(Map<String, Double> secondsByStep) {
    seconds.put("steps", secondsByStep);
    return this;
  }

  /** The status in words, and its reason. */
  static String ending(Summary summary) {
    String status = summary.status().toString().replace('-', ' ') + ": ";
    return summary.message().startsWith(status) ? summary.message() : status + summary.message();
  }

  public Map<String, String> facts(Terminal terminal) {
    Map<String, String> worded = new LinkedHashMap<>(facts);
    worded.computeIfPresent("Status", (label, text) -> terminal.inFlags(text));
    worded.computeIfPresent("GPU", (label, text) -> terminal.inFlags(text));
    return worded;
  }

  public List<String> footnotes() {
    return footnotes;
  }

  public void printJson(Terminal terminal) throws IOException {
    fields.computeIfPresent("message", (name, text) -> terminal.inFlags(text.toString()));
    fields.computeIfPresent("unusedGpu", (name, text) -> terminal.inFlags(text.toString()));
    field("warnings", terminal.warnings());
    JsonPrinter.print(fields, terminal.out());
  }

  public void printText(Terminal terminal) throws IOException {
    int width = 0;
    for (String label : facts.keySet()) {
      width = Math.max(width, label.length());
    }
    for (Map.Entry<String, String> fact : facts(terminal).entrySet()) {
      String label = fact.getKey();
      terminal.println(label + " ".repeat(width + 2 - label.length()) + fact.getValue());
    }
    for (TextTable table : tables.values()) {
      printParagraph(table.lines(), terminal);
    }
    printParagraph(footnotes, terminal);
  }

  private static void printParagraph(List<String> lines, Terminal terminal) throws IOException {
    if (!lines.isEmpty()) {
      terminal.println("");
    }
    for (String line : lines) {
      terminal.println(line);
    }
  }
}
