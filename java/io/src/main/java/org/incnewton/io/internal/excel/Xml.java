package org.incnewton.io.internal.excel;

import com.fasterxml.aalto.stax.InputFactoryImpl;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.incnewton.io.internal.Limits;

/**
 * One part of a workbook, read an element at a time. Names are taken without their namespace, which
 * is all that differs between the strict and the usual form of the format.
 */
final class Xml implements Closeable {
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private final InputStream in;
  private final XMLStreamReader reader;

  Xml(InputStream in) throws XMLStreamException {
    this.in = in;
    XMLInputFactory factory = new InputFactoryImpl();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    reader = factory.createXMLStreamReader(in);
  }

  /** Goes to the next element at any depth, unless an element named {@code within} ends first. */
  boolean next(String within) throws XMLStreamException {
    while (reader.hasNext()) {
      int event = reader.next();
      if (event == XMLStreamConstants.START_ELEMENT) {
        return true;
      } else if (event == XMLStreamConstants.END_ELEMENT && is(within)) {
        return false;
      }
    }
    return false;
  }

  /** Goes to the next element with this name, in the rest of the part. */
  boolean find(String name) throws XMLStreamException {
    while (next("")) {
      if (is(name)) {
        return true;
      }
    }
    return false;
  }

  String name() {
    return reader.getLocalName();
  }

  boolean is(String name) {
    return name().equals(name);
  }

  /** Empty if the element lacks it. */
  String attribute(String name) {
    for (int k = 0; k < reader.getAttributeCount(); k++) {
      if (reader.getAttributeLocalName(k).equals(name)) {
        return reader.getAttributeValue(k);
      }
    }
    return "";
  }

  String text() throws XMLStreamException {
    return reader.getElementText();
  }

  /** The runs of a text that may have several fonts, without its guide to pronunciation. */
  String richText() throws XMLStreamException {
    String element = name();
    StringBuilder text = new StringBuilder();
    while (next(element)) {
      if (is("t")) {
        text.append(text());
      } else if (is("rPh")) {
        while (next("rPh")) {
          text();
        }
      }
      if (text.length() > Limits.lineBytes()) {
        throw new XMLStreamException("a text is too long");
      }
    }
    return unescaped(text.toString());
  }

  /** Excel writes a control character as _x000D_. */
  static String unescaped(String text) {
    return !text.contains("_x")
        ? text
        : ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))));
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
