package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.OverBudgetException;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import org.apache.poi.EncryptedDocumentException;
import org.apache.poi.openxml4j.exceptions.OpenXML4JException;
import org.apache.poi.poifs.filesystem.FileMagic;
import org.apache.xmlbeans.XmlException;
import org.jspecify.annotations.Nullable;
import org.xml.sax.SAXException;

/** Reads the tabs of CSV, xlsx or xls, whichever the content is. */
public final class Workbooks {
  private Workbooks() {}

  /**
   * Reads every tab, hidden or not.
   *
   * @param knownHeaders how many of a row's cells are headers that the caller knows
   * @param notes is told what had to be guessed, or was not read
   */
  public static List<Tab> read(
      String name,
      byte[] content,
      @Nullable Charset codePage,
      ToIntFunction<Sheet.Row> knownHeaders,
      Consumer<String> notes) {
    RowLimits limits = new RowLimits(name);
    Runnable onComments = () -> notes.accept("the comments on its cells were not read");
    try {
      return switch (FileMagic.valueOf(content)) {
        case OOXML -> XlsxFile.read(content, limits, onComments);
        case OLE2, BIFF2, BIFF3, BIFF4 -> XlsFile.read(content, limits, onComments);
        default ->
            List.of(
                DelimitedText.read(name, content, codePage, knownHeaders, limits::admit, notes));
      };
    } catch (InputException | OverBudgetException explained) {
      throw explained;
    } catch (EncryptedDocumentException locked) {
      throw new InputException(name + ": the workbook has a password; save it with none", locked);
    } catch (IOException
        | OpenXML4JException
        | SAXException
        | XmlException
        | RuntimeException damaged) {
      throw new InputException(
          name + ": this is not a readable workbook; save it again as xlsx or CSV", damaged);
    }
  }
}
