package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * Streams through a workbook before its cells are read, since their reader builds a row or a text
 * whole however large it is.
 */
final class PartLimits {
  private static final long MAX_UNPACKED_BYTES = 100 << 20;

  /** A spreadsheet's longest text or widest row, in its longest spelling, is less than this. */
  private static final int MAX_ITEM_BYTES = 1 << 20;

  private static final int MAX_DEPTH = 100;
  private static final Set<String> ITEMS = Set.of("row", "si");

  private final String name;
  private long unpackedBytes;
  private long itemBytes;

  private PartLimits(String name) {
    this.name = name;
  }

  static void check(String name, ZipFile zip) throws IOException {
    PartLimits limits = new PartLimits(name);
    List<ZipArchiveEntry> entries = Collections.list(zip.getEntries());
    limits.refuseOver(entries.stream().mapToLong(entry -> Math.max(0, entry.getSize())).sum());
    for (ZipArchiveEntry entry : entries) {
      try (InputStream part = zip.getInputStream(entry)) {
        limits.scan(part);
      }
    }
  }

  private void scan(InputStream part) {
    long before = unpackedBytes;
    boolean hasRows = false;
    itemBytes = 0;
    XMLInputFactory factory = XMLInputFactory.newFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    try {
      XMLStreamReader xml = factory.createXMLStreamReader(counted(part));
      for (int depth = 0, itemDepth = 0; xml.hasNext(); ) {
        int event = xml.next();
        if (event == XMLStreamConstants.START_ELEMENT) {
          if (++depth > MAX_DEPTH) {
            throw new IllegalArgumentException("its elements are nested too deeply");
          }
          if (itemDepth == 0 && ITEMS.contains(xml.getLocalName())) {
            itemDepth = depth;
            hasRows |= xml.getLocalName().equals("row");
          }
        } else if (event == XMLStreamConstants.END_ELEMENT && depth-- == itemDepth) {
          itemDepth = 0;
        }
        if (itemDepth == 0 && event != XMLStreamConstants.CHARACTERS) {
          itemBytes = 0;
        }
      }
    } catch (XMLStreamException notXml) {
      // It is a picture or the like, or else the cells' reader stops at the same place.
    }
    // Rows are counted as they are read, but the other parts are held whole.
    Allowance.reserve(hasRows ? 0 : 3 * (unpackedBytes - before));
  }

  private InputStream counted(InputStream part) {
    return new ProxyInputStream(part) {
      @Override
      protected void afterRead(int count) {
        Allowance.checkpoint();
        unpackedBytes += Math.max(0, count);
        itemBytes += Math.max(0, count);
        refuseOver(unpackedBytes);
        if (itemBytes > MAX_ITEM_BYTES) {
          throw RowLimits.cellTooLong(name);
        }
      }
    };
  }

  private void refuseOver(long bytes) {
    if (bytes > MAX_UNPACKED_BYTES) {
      throw new InputException(
          name + ": unpacked, the workbook is over the limit of 100 MB; save the orders alone");
    }
  }
}
