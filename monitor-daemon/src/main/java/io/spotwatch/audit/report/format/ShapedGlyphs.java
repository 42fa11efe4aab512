package io.spotwatch.audit.report.format;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16BE;

import java.awt.Font;
import java.awt.GraphicsEnvironment;
import java.awt.Rectangle;
import java.awt.Shape;
import java.awt.font.FontRenderContext;
import java.awt.font.GlyphVector;
import java.awt.geom.Area;
import java.awt.geom.Path2D;
import java.awt.geom.PathIterator;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.pdfbox.cos.COSArray;
import org.apache.pdfbox.cos.COSDictionary;
import org.apache.pdfbox.cos.COSInteger;
import org.apache.pdfbox.cos.COSName;
import org.apache.pdfbox.cos.COSStream;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.common.PDRectangle;
import org.apache.pdfbox.pdmodel.common.PDStream;
import org.apache.pdfbox.pdmodel.font.PDType3Font;
import org.apache.pdfbox.util.Matrix;
import org.jspecify.annotations.Nullable;

/**
 * Stretches of text that Java has shaped with the host's fonts. Each goes into the PDF as one glyph
 * of a Type 3 font, which maps back to its characters, so it can be searched for and copied.
 */
final class ShapedGlyphs {
  private static final int UNITS_PER_EM = 1000;
  private static final int GLYPHS_PER_FONT = 200;

  /** A glyph can stand for 256 UTF-16 units at most. */
  private static final int MAX_LETTERS = 40;

  /** {@code width} is in ems. */
  record Glyph(String text, Shape outline, float width) {}

  private record Key(String text, boolean isBackwards) {}

  private final PDDocument pdf;
  private final Map<Key, List<Glyph>> glyphs = new HashMap<>();
  private final IdentityHashMap<Glyph, Integer> numbers = new IdentityHashMap<>();
  private final List<Glyph> shown = new ArrayList<>();
  private final List<PDType3Font> fonts = new ArrayList<>();
  private final Map<String, Optional<Font>> fontsByLetter = new HashMap<>();
  private final Set<Integer> undrawn = new TreeSet<>();
  private @Nullable List<Font> installed;

  ShapedGlyphs(PDDocument pdf) {
    this.pdf = pdf;
  }

  /** Whether a stretch of {@code count} letters that begins with {@code first} can take another. */
  boolean canJoin(String first, String next, int count) {
    return count < MAX_LETTERS
        && fontFor(first).filter(font -> font.canDisplayUpTo(next) < 0).isPresent();
  }

  /** From left to right. */
  List<Glyph> of(String text, String firstLetter, boolean isBackwards) {
    return glyphs.computeIfAbsent(
        new Key(text, isBackwards),
        key -> {
          Glyph whole = shape(text, fontFor(firstLetter), isBackwards);
          return isBackwards ? letterByLetter(whole) : List.of(whole);
        });
  }

  /**
   * Readers disagree on the order within a glyph that runs backwards. So the first has the whole
   * outline, and each one character.
   */
  private static List<Glyph> letterByLetter(Glyph whole) {
    int[] seen = new StringBuilder(whole.text).reverse().codePoints().toArray();
    return IntStream.range(0, seen.length)
        .mapToObj(
            at ->
                new Glyph(
                    Character.toString(seen[at]),
                    at == 0 ? whole.outline : new Path2D.Float(),
                    whole.width / seen.length))
        .toList();
  }

  Set<Integer> undrawn() {
    return undrawn;
  }

  void show(PDPageContentStream page, Glyph glyph, float size) throws IOException {
    int number = numbers.computeIfAbsent(glyph, first -> shown.size());
    if (number == shown.size()) {
      shown.add(glyph);
    }
    if (number / GLYPHS_PER_FONT == fonts.size()) {
      fonts.add(newFont());
    }
    page.setFont(fonts.get(number / GLYPHS_PER_FONT), size);
    page.showText(Character.toString(number % GLYPHS_PER_FONT));
  }

  /** Fills in the fonts. */
  void finish() throws IOException {
    for (int at = 0; at < fonts.size(); at++) {
      List<Glyph> own =
          shown.subList(at * GLYPHS_PER_FONT, Math.min(shown.size(), (at + 1) * GLYPHS_PER_FONT));
      COSDictionary font = fonts.get(at).getCOSObject();
      COSDictionary procedures = new COSDictionary();
      COSArray names = new COSArray(List.of(COSInteger.ZERO));
      COSArray widths = new COSArray();
      StringBuilder map =
          new StringBuilder(
              "/CIDInit /ProcSet findresource begin 12 dict begin begincmap\n/CMapName /Adobe-Identity-UCS def /CMapType 2 def\n1 begincodespacerange <00> <ff> endcodespacerange\n");
      for (int code = 0; code < own.size(); code++) {
        Glyph glyph = own.get(code);
        COSName name = COSName.getPDFName("run" + code);
        names.add(name);
        widths.add(COSInteger.get(Math.round(glyph.width * UNITS_PER_EM)));
        procedures.setItem(name, stream(procedure(glyph)));
        map.append(
            "1 beginbfchar <%02x> <%s> endbfchar\n"
                .formatted(code, HexFormat.of().formatHex(glyph.text.getBytes(UTF_16BE))));
      }
      // Poppler guesses a Type 3 font's size from the width of its "m", and jumbles the lines
      // without one.
      names.add(COSName.getPDFName("m"));
      widths.add(COSInteger.get(600));
      procedures.setItem("m", stream("600 0 0 0 0 0 d1"));
      font.getCOSDictionary(COSName.ENCODING).setItem(COSName.DIFFERENCES, names);
      font.setItem(COSName.CHAR_PROCS, procedures);
      font.setItem(COSName.WIDTHS, widths);
      font.setInt(COSName.FIRST_CHAR, 0);
      font.setInt(COSName.LAST_CHAR, own.size());
      font.setItem(
          COSName.TO_UNICODE,
          stream(map + "endcmap CMapName currentdict /CMap defineresource pop end end"));
    }
  }

  private Glyph shape(String text, Optional<Font> font, boolean isBackwards) {

    boolean isInvisible = text.matches("[\\p{Z}\\p{Cf}]*");
    if (font.isPresent()) {
      GlyphVector line =
          font.get()
              .layoutGlyphVector(
                  new FontRenderContext(null, true, true),
                  text.toCharArray(),
                  0,
                  text.length(),
                  isBackwards ? Font.LAYOUT_RIGHT_TO_LEFT : Font.LAYOUT_LEFT_TO_RIGHT);
      // A font of coloured pictures has no outlines.
      if (isInvisible || !line.getOutline().getBounds().isEmpty()) {
        return new Glyph(
            text, line.getOutline(), (float) line.getLogicalBounds().getWidth() / UNITS_PER_EM);
      }
    }
    if (isInvisible) {
      return new Glyph(text, new Path2D.Float(), text.isBlank() ? 0.3f : 0);
    }
    text.codePoints().forEach(undrawn::add);
    Area box = new Area(new Rectangle(100, -700, 500, 700));
    box.subtract(new Area(new Rectangle(150, -650, 400, 600)));
    return new Glyph(text, box, 0.7f);
  }

  private Optional<Font> fontFor(String letter) {
    return fontsByLetter.computeIfAbsent(
        letter,
        any ->
            installed().stream()
                .filter(font -> font.canDisplayUpTo(letter) < 0)
                .findFirst()
                .map(font -> font.deriveFont((float) UNITS_PER_EM)));
  }

  /** Plain sans-serif faces first. */
  private List<Font> installed() {
    if (installed == null) {
      try {
        installed =
            Stream.of(GraphicsEnvironment.getLocalGraphicsEnvironment().getAllFonts())
                .filter(
                    font ->
                        !font.getFontName()
                            .matches("(Dialog|DialogInput|Monospaced|SansSerif|Serif)\\..*"))
                .sorted(
                    Comparator.comparing(
                            (Font font) ->
                                font.getFontName()
                                    .matches(
                                        "(?i).*(bold|italic|oblique|light|thin|black|mono|condensed|math).*"))
                        .thenComparing(font -> !font.getFontName().contains("Sans"))
                        .thenComparing(font -> font.getFontName(Locale.ROOT)))
                .toList();
      } catch (RuntimeException | LinkageError | InternalError noFonts) {
        // A bare server may have no font at all, or not the libraries that read them.
        installed = List.of();
      }
    }
    return installed;
  }

  private static PDType3Font newFont() throws IOException {
    COSDictionary encoding = new COSDictionary();
    encoding.setItem(COSName.TYPE, COSName.ENCODING);
    COSDictionary font = new COSDictionary();
    font.setItem(COSName.TYPE, COSName.FONT);
    font.setItem(COSName.SUBTYPE, COSName.TYPE3);
    font.setItem(COSName.FONT_BBOX, new PDRectangle(0, 0).getCOSArray());
    font.setItem(
        COSName.FONT_MATRIX,
        Matrix.getScaleInstance(1f / UNITS_PER_EM, 1f / UNITS_PER_EM).toCOSArray());
    font.setItem(COSName.ENCODING, encoding);
    return new PDType3Font(font) {
      @Override
      protected byte[] encode(int code) {
        return new byte[] {(byte) code};
      }
    };
  }

  /** Java's y axis points down, and PDF's up. */
  private static String procedure(Glyph glyph) {
    Rectangle bounds = glyph.outline.getBounds();
    StringBuilder path =
        new StringBuilder(
            String.format(
                Locale.ROOT,
                "%d 0 %d %d %d %d d1\n",
                Math.round(glyph.width * UNITS_PER_EM),
                bounds.x,
                -bounds.y - bounds.height,
                bounds.x + bounds.width,
                -bounds.y));
    float[] point = new float[6];
    for (PathIterator step = glyph.outline.getPathIterator(null, 2); !step.isDone(); step.next()) {
      int kind = step.currentSegment(point);
      path.append(
          kind == PathIterator.SEG_CLOSE
              ? "h\n"
              : Math.round(point[0])
                  + " "
                  + Math.round(-point[1])
                  + (kind == PathIterator.SEG_MOVETO ? " m\n" : " l\n"));
    }
    return bounds.isEmpty() ? path.toString() : path + "f\n";
  }

  private COSStream stream(String content) throws IOException {
    return new PDStream(
            pdf, new ByteArrayInputStream(content.getBytes(US_ASCII)), COSName.FLATE_DECODE)
        .getCOSObject();
  }
}
