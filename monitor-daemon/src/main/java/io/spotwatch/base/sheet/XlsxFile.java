package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.Allowance;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import javax.xml.parsers.ParserConfigurationException;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.apache.poi.hssf.usermodel.HSSFRichTextString;
import org.apache.poi.ooxml.POIXMLTypeLoader;
import org.apache.poi.openxml4j.exceptions.OpenXML4JException;
import org.apache.poi.openxml4j.opc.OPCPackage;
import org.apache.poi.openxml4j.opc.PackagePart;
import org.apache.poi.openxml4j.util.ZipFileZipEntrySource;
import org.apache.poi.ss.usermodel.RichTextString;
import org.apache.poi.util.XMLHelper;
import org.apache.poi.xssf.eventusermodel.ReadOnlySharedStringsTable;
import org.apache.poi.xssf.eventusermodel.XSSFReader;
import org.apache.poi.xssf.model.StylesTable;
import org.apache.poi.xssf.usermodel.XSSFRelation;
import org.apache.xmlbeans.XmlException;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.CTSheet;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.CTWorkbook;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.STSheetState;
import org.openxmlformats.schemas.spreadsheetml.x2006.main.WorkbookDocument;
import org.xml.sax.Attributes;
import org.xml.sax.ContentHandler;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;
import org.xml.sax.helpers.AttributesImpl;
import org.xml.sax.helpers.XMLFilterImpl;

/**
 * Streams through an xlsx file. POI's own guard bounds only what a part unpacks to, which may still
 * be one cell that fills the heap, so the parts are held to the request's allowance here.
 */
final class XlsxFile extends ZipFileZipEntrySource {
  private static final long MAX_UNPACKED_BYTES = 100 << 20;

  /** A spreadsheet's longest text or widest row, in its longest spelling, is less than this. */
  private static final int MAX_ITEM_BYTES = 1 << 20;

  /** Of the parts that POI holds as trees, such as the styles. */
  private static final long MAX_TREE_BYTES = 10 << 20;

  private static final int TREE_MEMORY_PER_BYTE = 20;

  private static final Set<String> IN_ITEMS = Set.of("c", "v", "f", "is", "r", "t");

  private final RowLimits limits;
  private boolean isStreaming;
  private long itemBytes;

  private XlsxFile(ZipFile zip, RowLimits limits) {
    super(zip);
    this.limits = limits;
  }

  static List<Tab> read(byte[] content, RowLimits limits, Runnable onComments)
      throws IOException, OpenXML4JException, SAXException, XmlException {
    try (XlsxFile file = new XlsxFile(ZipFile.builder().setByteArray(content).get(), limits)) {
      if (Collections.list(file.getEntries()).stream().mapToDouble(ZipArchiveEntry::getSize).sum()
          > MAX_UNPACKED_BYTES) {
        throw limits.over("100 MB unpacked");
      }
      OPCPackage parts = OPCPackage.open(file);
      if (!parts.getPartsByContentType(XSSFRelation.SHEET_COMMENTS.getContentType()).isEmpty()) {
        onComments.run();
      }
      return file.tabs(parts);
    }
  }

  /** A part is cut off at the size that it states. */
  @Override
  public InputStream getInputStream(ZipArchiveEntry part) throws IOException {
    if (!isStreaming && part.getSize() > MAX_TREE_BYTES) {
      throw limits.over("10 MB of styles or names");
    }
    Allowance.reserve(isStreaming ? 0 : TREE_MEMORY_PER_BYTE * part.getSize());
    return new ProxyInputStream(
        BoundedInputStream.builder()
            .setInputStream(super.getInputStream(part))
            .setMaxCount(Math.max(0, part.getSize()))
            .get()) {
      @Override
      protected void afterRead(int count) {
        Allowance.checkpoint();
        itemBytes += count;
        if (isStreaming && itemBytes > MAX_ITEM_BYTES) {
          throw limits.cellTooLong("");
        }
      }
    };
  }

  private List<Tab> tabs(OPCPackage parts)
      throws IOException, OpenXML4JException, SAXException, XmlException {
    XSSFReader reader = new XSSFReader(parts);
    CTWorkbook book =
        WorkbookDocument.Factory.parse(
                reader.getWorkbookData(), POIXMLTypeLoader.DEFAULT_XML_OPTIONS)
            .getWorkbook();
    StylesTable styles = Objects.requireNonNullElseGet(reader.getStylesTable(), StylesTable::new);
    CellText numbers = new CellText(book.isSetWorkbookPr() && book.getWorkbookPr().getDate1904());
    isStreaming = true;
    Texts texts = new Texts();
    for (PackagePart part :
        parts.getPartsByContentType(XSSFRelation.SHARED_STRINGS.getContentType())) {
      Allowance.reserve(3 * part.getSize());
      stream(part.getInputStream(), texts);
    }
    List<Tab> tabs = new ArrayList<>();
    for (CTSheet sheet : book.getSheets().getSheetList()) {
      TabBuilder tab = new TabBuilder(limits);
      stream(reader.getSheet(sheet.getId()), new WorksheetHandler(tab, styles, texts, numbers));
      tabs.add(
          tab.build(
              tabs.size() + 1, sheet.getName(), !STSheetState.VISIBLE.equals(sheet.getState())));
    }
    return tabs;
  }

  private void stream(InputStream part, ContentHandler handler) throws IOException, SAXException {
    try (part) {
      XMLReader parser = XMLHelper.newXMLReader();
      parser.setProperty("jdk.xml.maxElementDepth", "100");
      XMLReader counted =
          new XMLFilterImpl(parser) {
            @Override
            public void endElement(String uri, String name, String qualified) throws SAXException {
              itemBytes = IN_ITEMS.contains(name) ? itemBytes : 0;
              super.endElement(uri, name, qualified);
            }
          };
      counted.setContentHandler(handler);
      itemBytes = 0;
      counted.parse(new InputSource(part));
    } catch (ParserConfigurationException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  /** The texts that cells refer to by number. */
  private static final class Texts extends ReadOnlySharedStringsTable {
    private final Map<Integer, RichTextString> used = new HashMap<>();

    Texts() throws IOException, SAXException {
      super(InputStream.nullInputStream(), false);
    }

    /** Without its attributes, so that no room is taken for the count that it claims. */
    @Override
    public void startElement(String uri, String name, String qualified, Attributes attributes)
        throws SAXException {
      super.startElement(
          uri, name, qualified, name.equals("sst") ? new AttributesImpl() : attributes);
    }

    /** POI would build a tree of XML for each cell that asks. */
    @Override
    public RichTextString getItemAt(int index) {
      return used.computeIfAbsent(
          index, unused -> new HSSFRichTextString(super.getItemAt(index).getString()));
    }
  }
}
