package io.spotwatch.audit.report.format;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.graphics.image.PDImageXObject;
import org.jspecify.annotations.Nullable;

/** Tables on landscape A4 pages, under a letterhead. */
final class PdfDocument implements Document {
  /** The pages are held in memory. Totals come first, so they are whole even so. */
  private static final int MAX_ROWS = 50_000;

  /** Columns are sized by so many of a table's first rows. */
  private static final int SAMPLED_ROWS = 300;

  // In points.
  private static final PDRectangle PAGE = new PDRectangle(842, 595);
  private static final float MARGIN = 36;
  private static final float WIDTH = PAGE.getWidth() - 2 * MARGIN;
  private static final float TYPE_SIZE = 7.5f;
  private static final float LEADING = 1.45f;
  private static final float GUTTER = 8;
  private static final float LOGO_HEIGHT = 44;
  private static final float LOGO_WIDTH = 180;
  private static final float STILL_HEIGHT = 64;

  private static final float INK = 0.1f;
  private static final float SOFT = 0.4f;
  private static final float HAIRLINE = 0.85f;

  private final OutputStream out;
  private final PDDocument pdf = new PDDocument();
  private final PdfType type = new PdfType(pdf);
  private final PdfStills stills;
  private PDPageContentStream page;

  /** The top of the next line. */
  private float top;

  private long rows;

  PdfDocument(OutputStream out, Heading heading, Clips clips) throws IOException {
    stills = new PdfStills(pdf, clips);
    this.out = out;
    pdf.getDocumentInformation().setTitle(heading.title());
    pdf.getDocumentInformation().setAuthor(heading.letterhead().firm());
    page = addPage();
    float start = top;
    Optional<byte[]> logo = heading.letterhead().logoBytes();
    if (logo.isPresent()) {
      PDImageXObject image = PDImageXObject.createFromByteArray(pdf, logo.get(), "logo");
      float scale = Math.min(LOGO_HEIGHT / image.getHeight(), LOGO_WIDTH / image.getWidth());
      page.drawImage(
          image,
          MARGIN + WIDTH - scale * image.getWidth(),
          top - scale * image.getHeight(),
          scale * image.getWidth(),
          scale * image.getHeight());
    }
    float room = WIDTH - LOGO_WIDTH - GUTTER;
    if (heading.letterhead().firm() != null) {
      paragraph(heading.letterhead().firm(), 11, SOFT, room);
    }
    paragraph(heading.title(), 18, INK, room);
    paragraph(heading.subtitle(), 9, SOFT, room);
    top = Math.min(top, start - LOGO_HEIGHT) - 4;
    rule(INK);
  }

  @Override
  public Table table(String key, String title, List<String> headers) {
    return new PagedTable(
        title,
        headers.stream().map(Table::title).toList(),
        Clips.columnIn(headers),
        key.equals("notes"));
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    try (pdf) {
      top -= 14;
      if (!type.undrawn().isEmpty()) {
        paragraph(
            "No font on this host has some of the characters, which are shown as boxes and can still be copied: "
                + type.undrawn().stream()
                    .limit(8)
                    .map("U+%04X"::formatted)
                    .collect(Collectors.joining(" "))
                + ". Install fonts for their script, such as Debian's fonts-noto-core and fonts-noto-cjk.",
            TYPE_SIZE,
            INK,
            WIDTH);
      }
      if (stills.areCut()) {
        paragraph(
            "Stills are shown for the first "
                + PdfStills.MAX_AIRINGS
                + " airings that have any. The ZIP file has them all.",
            TYPE_SIZE,
            INK,
            WIDTH);
      }
      paragraph(Heading.closingWords(), TYPE_SIZE, SOFT, WIDTH);
      page.close();
      String cut =
          rows > MAX_ROWS
              ? ". INCOMPLETE: only the first "
                  + MAX_ROWS
                  + " rows are shown; export a shorter time, or a workbook."
              : "";
      int number = 0;
      for (PDPage sheet : pdf.getPages()) {
        try (PDPageContentStream foot =
            new PDPageContentStream(pdf, sheet, PDPageContentStream.AppendMode.APPEND, true)) {
          foot.setNonStrokingColor(SOFT);
          type.draw(
              foot,
              "Page " + ++number + " of " + pdf.getNumberOfPages() + cut,
              MARGIN,
              MARGIN / 2,
              TYPE_SIZE);
        }
      }
      type.finish();
      pdf.save(out);
      out.flush();
    }
  }

  private PDPageContentStream addPage() throws IOException {
    PDPage sheet = new PDPage(PAGE);
    pdf.addPage(sheet);
    top = PAGE.getHeight() - MARGIN;
    return new PDPageContentStream(pdf, sheet);
  }

  /** Tells whether that took a new page. */
  private boolean makeRoom(float height) throws IOException {
    if (top - height >= MARGIN) {
      return false;
    }
    page.close();
    page = addPage();
    return true;
  }

  private void paragraph(String text, float size, float grey, float width) throws IOException {
    for (String line : type.wrap(Table.readable(text), width / size)) {
      makeRoom(size * LEADING);
      page.setNonStrokingColor(grey);
      type.draw(page, line, MARGIN, top - size, size);
      top -= size * LEADING;
    }
  }

  private void rule(float grey) throws IOException {
    page.setStrokingColor(grey);
    page.setLineWidth(0.5f);
    page.moveTo(MARGIN, top);
    page.lineTo(MARGIN + WIDTH, top);
    page.stroke();
    top -= 2;
  }

  private final class PagedTable implements Table {
    private final String title;
    private final List<String> headers;
    private final int idColumn;
    private final boolean isAlwaysWhole;
    private final List<List<String>> waiting = new ArrayList<>();
    private final BitSet numeric = new BitSet();
    private float[] widths = new float[0];

    PagedTable(String title, List<String> headers, int idColumn, boolean isAlwaysWhole) {
      this.idColumn = idColumn;
      this.title = title;
      this.headers = headers;
      this.isAlwaysWhole = isAlwaysWhole;
    }

    @Override
    public boolean isFull() {
      return rows > MAX_ROWS;
    }

    @Override
    public void row(List<? extends @Nullable Object> cells) throws IOException {
      if (!isAlwaysWhole && ++rows > MAX_ROWS) {
        return;
      }
      IntStream.range(0, cells.size())
          .filter(column -> widths.length == 0 && cells.get(column) instanceof Number)
          .forEach(numeric::set);
      waiting.add(cells.stream().map(Table::readable).toList());
      if (waiting.size() == SAMPLED_ROWS) {
        drawWaiting();
      }
    }

    @Override
    public void close() throws IOException {
      drawWaiting();
    }

    private void drawWaiting() throws IOException {
      if (widths.length == 0) {
        widths = fit();
        top -= 12;
        makeRoom(60);
        paragraph(title, 11, INK, WIDTH);
        draw(headers, SOFT);
        if (waiting.isEmpty()) {
          paragraph(rows > MAX_ROWS ? "Not shown." : "None.", TYPE_SIZE, SOFT, WIDTH);
        }
      }
      Set<String> pictured =
          idColumn < 0
              ? Set.of()
              : stills.among(waiting.stream().map(row -> row.get(idColumn)).toList());
      for (List<String> row : waiting) {
        List<PdfStills.Still> shown =
            idColumn >= 0 && pictured.contains(row.get(idColumn))
                ? stills.of(row.get(idColumn))
                : List.of();
        if (!shown.isEmpty() && makeRoom(STILL_HEIGHT + 5 * TYPE_SIZE * LEADING)) {
          draw(headers, SOFT);
        }
        draw(row, INK);
        drawStills(shown);
      }
      waiting.clear();
    }

    private void drawStills(List<PdfStills.Still> shown) throws IOException {
      if (shown.isEmpty()) {
        return;
      }
      makeRoom(STILL_HEIGHT + 2 * TYPE_SIZE);
      float left = MARGIN;
      for (PdfStills.Still still : shown) {
        PDImageXObject image = still.image();
        float scale =
            Math.min(
                STILL_HEIGHT / image.getHeight(),
                (WIDTH / shown.size() - GUTTER / 2) / image.getWidth());
        page.drawImage(
            image,
            left,
            top - scale * image.getHeight(),
            scale * image.getWidth(),
            scale * image.getHeight());
        page.setNonStrokingColor(SOFT);
        type.draw(
            page, still.caption(), left, top - scale * image.getHeight() - TYPE_SIZE, TYPE_SIZE);
        left += scale * image.getWidth() + GUTTER / 2;
      }
      top -= STILL_HEIGHT + 2 * TYPE_SIZE;
      rule(HAIRLINE);
    }

    /** Narrow columns get what they need, and the wide ones share the rest. */
    private float[] fit() throws IOException {
      float[] wanted = new float[headers.size()];
      for (int column = 0; column < wanted.length; column++) {
        wanted[column] = type.width(headers.get(column));
        for (List<String> row : waiting) {
          wanted[column] = Math.max(wanted[column], type.width(row.get(column)));
        }
        wanted[column] = wanted[column] * TYPE_SIZE + GUTTER + 1;
      }
      float left = WIDTH;
      int sharing = wanted.length;
      for (int column :
          IntStream.range(0, wanted.length)
              .boxed()
              .sorted(Comparator.comparing(at -> wanted[at]))
              .toList()) {
        wanted[column] = Math.min(wanted[column], left / sharing--);
        left -= wanted[column];
      }
      for (int column = 0; column < wanted.length; column++) {
        wanted[column] += left / wanted.length;
      }
      return wanted;
    }

    private void draw(List<String> row, float grey) throws IOException {
      List<List<String>> cells = new ArrayList<>();
      for (int column = 0; column < widths.length; column++) {
        cells.add(type.wrap(row.get(column), (widths[column] - GUTTER) / TYPE_SIZE));
      }
      int lines = cells.stream().mapToInt(List::size).max().orElse(0);
      for (int line = 0; line < lines; line++) {
        // A row stays on one page, unless it is very tall.
        if (makeRoom(TYPE_SIZE * LEADING * (line == 0 ? Math.min(lines, 10) : 1)) && grey != SOFT) {
          draw(headers, SOFT);
        }
        page.setNonStrokingColor(grey);
        float left = MARGIN;
        for (int column = 0; column < widths.length; left += widths[column++]) {
          String text = line < cells.get(column).size() ? cells.get(column).get(line) : "";
          float indent =
              numeric.get(column) ? widths[column] - GUTTER - type.width(text) * TYPE_SIZE : 0;
          type.draw(page, text, left + indent, top - TYPE_SIZE, TYPE_SIZE);
        }
        top -= TYPE_SIZE * LEADING;
      }
      rule(HAIRLINE);
    }
  }
}
