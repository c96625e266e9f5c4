package org.incnewton.cli.report;

import java.util.Locale;
import org.incnewton.cli.terminal.Words;

/** Markup in the making. Everything but the templates themselves is escaped. */
final class Html {
  private final StringBuilder text = new StringBuilder();

  /** Appends a template, with each %s a value: a place to one decimal, other markup, or text. */
  Html add(String template, Object... values) {
    Object[] safe = new Object[values.length];
    for (int k = 0; k < values.length; k++) {
      if (values[k] instanceof Double place) {
        safe[k] = Math.round(10 * place) / 10.0;
      } else {
        safe[k] = values[k] instanceof Html ? values[k] : escape(values[k].toString());
      }
    }
    text.append(values.length == 0 ? template : String.format(Locale.ROOT, template, safe));
    return this;
  }

  private static String escape(String raw) {
    return Words.printable(raw)
        .replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }

  @Override
  public String toString() {
    return text.toString();
  }
}
