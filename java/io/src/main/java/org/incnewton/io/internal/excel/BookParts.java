package org.incnewton.io.internal.excel;

import java.io.IOException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLStreamException;
import org.incnewton.io.internal.Limits;
import org.incnewton.io.internal.Origin;
import org.incnewton.io.internal.Wording;
import org.incnewton.io.internal.bytes.ZipArchive;
import org.incnewton.io.internal.text.Cells;

/** What a workbook's sheets share: their list, the texts, and which styles show a date. */
final class BookParts {
  private static final Pattern BUILT_IN_DATE = Pattern.compile("1[4-7]|2[27-9]|3[0146]|5[0-8]");
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].");
  private static final Pattern DATE_PART = Pattern.compile("(?i)[yd]|mmm");

  /** {@code entry} is its name in the archive. */
  record Sheet(String name, boolean visible, String entry) {}

  final List<Sheet> sheets = new ArrayList<>();
  final List<String> texts = new ArrayList<>();
  final BitSet dateStyles = new BitSet();
  boolean countsFrom1904;

  private final ZipArchive zip;
  private final Origin origin;

  BookParts(ZipArchive zip, Origin origin) throws IOException, XMLStreamException {
    this.zip = zip;
    this.origin = origin;
    String book =
        zip.names().stream()
            .filter(name -> name.matches("xl/workbook\\d*\\.xml"))
            .findFirst()
            .orElseThrow();
    Map<String, String> entries = new HashMap<>();
    try (Xml links = open(book.replace("xl/", "xl/_rels/") + ".rels")) {
      while (links.find("Relationship")) {
        String type = links.attribute("Type");
        if (type.endsWith("/worksheet")) {
          entries.put(links.attribute("Id"), links.attribute("Target"));
        }
      }
    }
    readSheets(book, entries);
    for (String name : zip.names()) {
      if (name.matches("(?i)xl/sharedStrings\\d*\\.xml") && texts.isEmpty()) {
        readTexts(name);
      } else if (name.matches("(?i)xl/styles\\d*\\.xml")) {
        readStyles(name);
      }
    }
  }

  private Xml open(String entry) throws XMLStreamException {
    Limits.requireRoomForPart(Wording.quote(entry), zip.size(entry), origin);
    return new Xml(zip.open(entry));
  }

  private void readSheets(String book, Map<String, String> targets)
      throws IOException, XMLStreamException {
    try (Xml xml = open(book)) {
      while (xml.next("")) {
        String target = targets.get(xml.attribute("id"));
        if (xml.is("workbookPr")) {
          countsFrom1904 |= List.of("1", "true").contains(xml.attribute("date1904"));
        } else if (xml.is("sheet") && target != null) {
          String path =
              (target.startsWith("/") ? target.substring(1) : "xl/" + target)
                  .replace("xl/../", "")
                  .replace("/./", "/");
          String entry =
              zip.names().stream().filter(path::equalsIgnoreCase).findFirst().orElse(path);
          sheets.add(
              new Sheet(
                  xml.attribute("name"),
                  List.of("", "visible").contains(xml.attribute("state")),
                  entry));
        }
      }
    }
  }

  private void readTexts(String entry) throws IOException, XMLStreamException {
    try (Xml xml = open(entry)) {
      while (xml.find("si")) {
        texts.add(Cells.clean(xml.richText()));
      }
    }
  }

  private void readStyles(String entry) throws IOException, XMLStreamException {
    Map<String, String> formats = new HashMap<>();
    List<String> styles = new ArrayList<>();
    try (Xml xml = open(entry)) {
      while (xml.next("")) {
        String list = xml.name();
        while ((list.equals("numFmts") || list.equals("cellXfs")) && xml.next(list)) {
          if (xml.is("numFmt")) {
            formats.put(xml.attribute("numFmtId"), xml.attribute("formatCode"));
          } else if (xml.is("xf")) {
            styles.add(xml.attribute("numFmtId"));
          }
        }
      }
    }
    for (int style = 0; style < styles.size(); style++) {
      String format = formats.get(styles.get(style));
      dateStyles.set(
          style,
          format == null
              ? BUILT_IN_DATE.matcher(styles.get(style)).matches()
              : DATE_PART.matcher(LITERAL.matcher(format).replaceAll("")).find());
    }
  }
}
