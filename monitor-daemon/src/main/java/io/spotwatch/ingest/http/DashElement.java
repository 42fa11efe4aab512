package io.spotwatch.ingest.http;

import java.io.IOException;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import javax.xml.datatype.DatatypeFactory;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import okhttp3.HttpUrl;
import org.jspecify.annotations.Nullable;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** An element of a DASH manifest, which inherits from those around it. */
record DashElement(Element element, @Nullable DashElement parent, HttpUrl manifest) {
  static DashElement parse(String text, HttpUrl url) throws IOException {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
      factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
      DocumentBuilder builder = factory.newDocumentBuilder();
      // The usual handler also prints.
      builder.setErrorHandler(new DefaultHandler());
      InputSource source =
          new InputSource(new StringReader(text.substring(Math.max(0, text.indexOf('<')))));
      return new DashElement(builder.parse(source).getDocumentElement(), null, url);
    } catch (ParserConfigurationException | SAXException malformed) {
      throw new IOException("the manifest is malformed: " + malformed.getMessage(), malformed);
    }
  }

  List<DashElement> children(String name) {
    List<DashElement> found = new ArrayList<>();
    for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
      if (node instanceof Element child && name.equals(child.getLocalName())) {
        found.add(new DashElement(child, this, manifest));
      }
    }
    return found;
  }

  /** Its children of a name and those of its ancestors, the nearest first. */
  List<DashElement> inherited(String name) {
    List<DashElement> found = children(name);
    found.addAll(parent == null ? List.of() : parent.inherited(name));
    return found;
  }

  /** Its own attribute; empty if it has none. */
  String own(String name) {
    return element.getAttribute(name).strip();
  }

  /** Its attribute, or else its parent's. */
  String get(String name) {
    return own(name).isEmpty() && parent != null ? parent.own(name) : own(name);
  }

  long number(String name, long otherwise) {
    return own(name).matches("-?\\d{1,18}") ? Long.parseLong(own(name)) : otherwise;
  }

  /** A duration, like PT1M30.5S. */
  @SuppressWarnings("JavaUtilDate") // The JDK's only reader of years and months in one wants it.
  long micros(String name, long otherwise) {
    return own(name).isEmpty()
        ? otherwise
        : 1000
            * DatatypeFactory.newDefaultInstance()
                .newDuration(own(name))
                .getTimeInMillis(new Date(0));
  }

  /** What its addresses are relative to. */
  HttpUrl base() {
    HttpUrl outer = parent == null ? manifest : parent.base();
    return children("BaseURL").stream()
        .findFirst()
        .map(one -> outer.resolve(Objects.requireNonNull(one.element.getTextContent()).strip()))
        .orElse(outer);
  }
}
