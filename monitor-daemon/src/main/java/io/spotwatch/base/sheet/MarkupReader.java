package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.Allowance;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.CellAddress;
import org.dhatim.fastexcel.reader.CellRangeAddress;

/**
 * Reads from a workbook's XML what the cell reader leaves out: what is merged, hidden or struck
 * through.
 */
final class MarkupReader {
  private static final int MAX_MERGED_CELLS = 1_000_000;
  private static final int MARK_BYTES = 80;

  private final ZipFile zip;

  /** The part that holds each worksheet, by the tab's name. */
  private final Map<String, String> parts = new HashMap<>();

  private final BitSet struckStyles = new BitSet();
  private int mergedCells;

  MarkupReader(ZipFile zip) throws IOException, XMLStreamException {
    this.zip = zip;
    Map<String, String> targets = new HashMap<>();
    elements(
        "xl/_rels/workbook.xml.rels",
        (parent, xml) -> targets.put(attribute(xml, "Id"), attribute(xml, "Target")));
    elements(
        "xl/workbook.xml",
        (parent, xml) -> {
          if (xml.getLocalName().equals("sheet")) {
            String target = targets.getOrDefault(attribute(xml, "id"), "");
            parts.put(
                attribute(xml, "name"),
                target.startsWith("/") ? target.substring(1) : "xl/" + target);
          }
        });
    readStyles();
  }

  boolean hasComments() {
    return Collections.list(zip.getEntries()).stream()
        .anyMatch(entry -> entry.getName().matches("(?i)xl/(comments/)?comments?\\d*\\.xml"));
  }

  Tab.Markup of(String tabName) throws IOException, XMLStreamException {
    Tab.Markup markup =
        new Tab.Markup(
            new HashSet<>(),
            new HashSet<>(),
            new HashSet<>(),
            new HashSet<>(),
            new HashSet<>(),
            new HashSet<>());
    // The cursor is the row's number and its latest cell's style and position.
    int[] cursor = new int[3];
    Map<Integer, Integer> struckMinusPlain = new HashMap<>();
    boolean found =
        elements(
            parts.getOrDefault(tabName, ""),
            (parent, xml) -> {
              switch (xml.getLocalName()) {
                case "row" -> {
                  cursor[0] = number(xml, "r", cursor[0] + 1);
                  cursor[2] = -1;
                  if (isSet(xml, "hidden")) {
                    Allowance.reserve(MARK_BYTES);
                    markup.hiddenRows().add(cursor[0]);
                  }
                }
                case "c" -> {
                  cursor[1] = number(xml, "s", 0);
                  String address = attribute(xml, "r");
                  cursor[2] =
                      address.isEmpty() ? cursor[2] + 1 : new CellAddress(address).getColumn();
                }
                case "v", "is" -> {
                  boolean isStruck = struckStyles.get(cursor[1]);
                  struckMinusPlain.merge(cursor[0], isStruck ? 1 : -1, Integer::sum);
                  if (isStruck) {
                    Allowance.reserve(MARK_BYTES);
                    markup.struckCells().add(new Tab.Place(cursor[0], cursor[2]));
                  }
                }
                case "col" -> {
                  if (isSet(xml, "hidden")) {
                    IntStream.range(
                            Math.max(0, number(xml, "min", 1) - 1),
                            Math.min(number(xml, "max", 0), RowLimits.MAX_COLUMNS))
                        .forEach(markup.hiddenPositions()::add);
                  }
                }
                case "mergeCell" ->
                    merge(CellRangeAddress.valueOf(attribute(xml, "ref")), cursor[0], markup);
                default -> {}
              }
            });
    if (!found) {
      throw new IOException("the worksheet's part is missing");
    }
    struckMinusPlain.forEach(
        (row, balance) -> {
          if (balance > 0) {
            markup.struckRows().add(row);
          }
        });
    return markup;
  }

  private void merge(CellRangeAddress range, int lastRow, Tab.Markup markup) {
    for (int row = range.getFirstRow(); row <= range.getLastRow() && row < lastRow; row++) {
      for (int position = range.getFirstColumn();
          position <= range.getLastColumn() && position < RowLimits.MAX_COLUMNS;
          position++) {
        if (++mergedCells > MAX_MERGED_CELLS) {
          throw new IllegalArgumentException("too many cells are merged");
        }
        Allowance.reserve(MARK_BYTES);
        if (position > range.getFirstColumn()) {
          markup.mergedAcross().add(new Tab.Place(row + 1, position));
        } else if (row > range.getFirstRow()) {
          markup.mergedDown().add(new Tab.Place(row + 1, position));
        }
      }
    }
  }

  private void readStyles() throws IOException, XMLStreamException {
    List<Boolean> struckFonts = new ArrayList<>();
    List<Integer> fontsOfStyles = new ArrayList<>();
    elements(
        "xl/styles.xml",
        (parent, xml) -> {
          String name = xml.getLocalName();
          if (parent.equals("fonts")) {
            struckFonts.add(false);
          } else if (parent.equals("cellXfs")) {
            fontsOfStyles.add(number(xml, "fontId", 0));
          } else if (name.equals("strike") && fontsOfStyles.isEmpty() && !struckFonts.isEmpty()) {
            struckFonts.set(struckFonts.size() - 1, !attribute(xml, "val").matches("0|false"));
          }
        });
    for (int style = 0; style < fontsOfStyles.size(); style++) {
      struckStyles.set(
          style,
          fontsOfStyles.get(style) < struckFonts.size()
              && struckFonts.get(fontsOfStyles.get(style)));
    }
  }

  /** Shows each element of a part, with its parent's name. Returns whether there is such a part. */
  private boolean elements(String part, BiConsumer<String, XMLStreamReader> visitor)
      throws IOException, XMLStreamException {
    ZipArchiveEntry entry =
        Collections.list(zip.getEntries()).stream()
            .filter(candidate -> candidate.getName().equalsIgnoreCase(part))
            .findFirst()
            .orElse(null);
    if (entry == null) {
      return false;
    }
    XMLInputFactory factory = XMLInputFactory.newFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try (InputStream in = zip.getInputStream(entry)) {
      Deque<String> open = new ArrayDeque<>(List.of(""));
      for (XMLStreamReader xml = factory.createXMLStreamReader(in); xml.hasNext(); ) {
        int event = xml.next();
        if (event == XMLStreamConstants.START_ELEMENT) {
          Allowance.checkpoint();
          visitor.accept(open.element(), xml);
          open.push(xml.getLocalName());
        } else if (event == XMLStreamConstants.END_ELEMENT) {
          open.pop();
        }
      }
    }
    return true;
  }

  private static String attribute(XMLStreamReader xml, String name) {
    return IntStream.range(0, xml.getAttributeCount())
        .filter(index -> xml.getAttributeLocalName(index).equals(name))
        .mapToObj(xml::getAttributeValue)
        .findFirst()
        .orElse("");
  }

  private static boolean isSet(XMLStreamReader xml, String name) {
    return List.of("1", "true").contains(attribute(xml, name));
  }

  private static int number(XMLStreamReader xml, String name, int fallback) {
    String text = attribute(xml, name);
    return text.isEmpty() ? fallback : Integer.parseInt(text);
  }
}
