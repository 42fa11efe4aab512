package io.spotwatch.base.sheet;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.poi.ss.usermodel.Comment;
import org.apache.poi.ss.util.CellAddress;
import org.apache.poi.ss.util.CellRangeAddress;
import org.apache.poi.xssf.eventusermodel.XSSFSheetXMLHandler;
import org.apache.poi.xssf.model.SharedStrings;
import org.apache.poi.xssf.model.Styles;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.XMLFilterImpl;

/**
 * Takes a worksheet's values from POI, and on their way there, what is merged, hidden or struck
 * through.
 */
final class WorksheetHandler extends XMLFilterImpl
    implements XSSFSheetXMLHandler.SheetContentsHandler {
  private final TabBuilder tab;
  private final Styles styles;
  private final Map<String, Boolean> isStyleStruck = new HashMap<>();
  private final StringBuilder formula = new StringBuilder();
  private boolean isInFormula;
  private boolean hasFormula;
  private boolean isHidden;
  private boolean isStruck;
  private int position;
  private String value = "";

  WorksheetHandler(TabBuilder tab, Styles styles, SharedStrings texts, CellText numbers) {
    this.tab = tab;
    this.styles = styles;
    setContentHandler(new XSSFSheetXMLHandler(styles, texts, this, numbers, false));
  }

  @Override
  public void startElement(String uri, String name, String qualified, Attributes has)
      throws SAXException {
    switch (name) {
      case "row" -> isHidden = isHidden(has);
      case "c" -> {
        position =
            has.getValue("r") == null
                ? position + 1
                : new CellAddress(has.getValue("r")).getColumn();
        isStruck =
            isStyleStruck.computeIfAbsent(
                Objects.requireNonNullElse(has.getValue("s"), "0"), this::isStruck);
        hasFormula = false;
        formula.setLength(0);
        value = "";
      }
      case "f" -> hasFormula = true;
      case "col" -> {
        if (isHidden(has)) {
          tab.hideColumns(
              Integer.parseInt(has.getValue("min")) - 1, Integer.parseInt(has.getValue("max")) - 1);
        }
      }
      case "mergeCell" -> tab.merge(CellRangeAddress.valueOf(has.getValue("ref")));
      default -> {}
    }
    isInFormula = name.equals("f");
    super.startElement(uri, name, qualified, has);
  }

  @Override
  public void characters(char[] text, int start, int length) throws SAXException {
    formula.append(text, start, isInFormula ? length : 0);
    super.characters(text, start, length);
  }

  @Override
  public void endElement(String uri, String name, String qualified) throws SAXException {
    super.endElement(uri, name, qualified);
    isInFormula = false;
    if (name.equals("c")) {
      tab.cell(
          position,
          hasFormula && value.isEmpty() ? CellText.ofUncomputed(formula.toString()) : value,
          isStruck);
    }
  }

  @Override
  public void startRow(int index) {
    position = -1;
    tab.beginRow(index + 1, isHidden);
  }

  @Override
  public void cell(@Nullable String address, @Nullable String text, @Nullable Comment comment) {
    value =
        text == null ? "" : text.startsWith("ERROR:#") ? text.substring("ERROR:".length()) : text;
  }

  @Override
  public void endRow(int index) {
    tab.endRow();
  }

  private boolean isStruck(String style) {
    return Optional.ofNullable(styles.getStyleAt(Integer.parseInt(style)))
        .filter(found -> found.getFont().getStrikeout())
        .isPresent();
  }

  private static boolean isHidden(Attributes element) {
    return "1".equals(element.getValue("hidden")) || "true".equals(element.getValue("hidden"));
  }
}
