package io.spotwatch.audit.report.format;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.text.Bidi;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPageContentStream;
import org.apache.pdfbox.pdmodel.font.PDType0Font;

/**
 * Sets text of any script in a PDF. Latin, Greek and Cyrillic are in the font that comes with
 * PDFBox. It cannot join letters or run right to left, so all else is left to {@link ShapedGlyphs}.
 * Widths are in ems.
 */
final class PdfType {
  private static final String FONT = "/org/apache/pdfbox/resources/ttf/LiberationSans-Regular.ttf";
  private static final Pattern GRAPHEME = Pattern.compile("\\X");

  /** A stretch of a line in one font and direction. With no glyphs, it is plain text. */
  private record Run(String text, List<ShapedGlyphs.Glyph> glyphs) {}

  private final PDType0Font plain;
  private final ShapedGlyphs shaped;
  private final Map<Integer, Boolean> isPlain = new HashMap<>();

  PdfType(PDDocument pdf) throws IOException {
    try (InputStream font = Objects.requireNonNull(PDDocument.class.getResourceAsStream(FONT))) {
      TrueTypeFont parsed = new TTFParser().parse(new RandomAccessReadBuffer(font));
      // Ligatures would make "office" unsearchable.
      parsed.setEnableGsub(false);
      plain = PDType0Font.load(pdf, parsed, true);
    }
    shaped = new ShapedGlyphs(pdf);
  }

  float width(String text) throws IOException {
    float width = 0;
    for (Run run : runs(text)) {
      width += width(run);
    }
    return width;
  }

  /** Breaks a text into lines, between words where it can. */
  List<String> wrap(String text, float width) throws IOException {
    if (width(text) <= width) {
      return List.of(text);
    }
    List<String> lines = new ArrayList<>();
    StringBuilder line = new StringBuilder();
    float used = 0;
    for (String word : text.split("(?<=[ -])", -1)) {
      for (String piece : width(word) <= width ? List.of(word) : graphemes(word)) {
        if (used + width(piece.stripTrailing()) > width && !line.isEmpty()) {
          lines.add(line.toString().stripTrailing());
          line.setLength(0);
          used = 0;
        }
        line.append(piece);
        used += width(piece);
      }
    }
    lines.add(line.toString());
    return lines;
  }

  /** Draws one line from its left end, on a baseline. */
  void draw(PDPageContentStream page, String line, float left, float baseline, float size)
      throws IOException {
    float at = left;
    for (Run run : runs(line)) {
      page.beginText();
      page.newLineAtOffset(at, baseline);
      if (run.glyphs.isEmpty()) {
        page.setFont(plain, size);
        page.showText(run.text);
      }
      for (ShapedGlyphs.Glyph glyph : run.glyphs) {
        shaped.show(page, glyph, size);
      }
      page.endText();
      at += width(run) * size;
    }
  }

  /** The characters that no font had. */
  Set<Integer> undrawn() {
    return shaped.undrawn();
  }

  /** Call it once, before the document is saved. */
  void finish() throws IOException {
    shaped.finish();
  }

  private float width(Run run) throws IOException {
    return run.glyphs.isEmpty()
        ? plain.getStringWidth(run.text) / 1000
        : (float) run.glyphs.stream().mapToDouble(ShapedGlyphs.Glyph::width).sum();
  }

  /** From left to right. */
  private List<Run> runs(String text) {
    if (text.codePoints().allMatch(this::isPlain)) {
      return text.isEmpty() ? List.of() : List.of(new Run(text, List.of()));
    }
    Bidi bidi = new Bidi(text, Bidi.DIRECTION_DEFAULT_LEFT_TO_RIGHT);
    List<Run> runs = new ArrayList<>();
    ByteArrayOutputStream levels = new ByteArrayOutputStream();
    for (int at = 0; at < bidi.getRunCount(); at++) {
      boolean isBackwards = bidi.getRunLevel(at) % 2 == 1;
      List<String> letters = graphemes(text.substring(bidi.getRunStart(at), bidi.getRunLimit(at)));
      for (int from = 0, to = 1; from < letters.size(); to++) {
        String first = letters.get(from);
        boolean isText = !isBackwards && first.codePoints().allMatch(this::isPlain);
        if (to == letters.size()
            || isText != (!isBackwards && letters.get(to).codePoints().allMatch(this::isPlain))
            || (!isText && !shaped.canJoin(first, letters.get(to), to - from))) {
          String piece = String.join("", letters.subList(from, to));
          runs.add(new Run(piece, isText ? List.of() : shaped.of(piece, first, isBackwards)));
          levels.write(bidi.getRunLevel(at));
          from = to;
        }
      }
    }
    Run[] ordered = runs.toArray(Run[]::new);
    Bidi.reorderVisually(levels.toByteArray(), 0, ordered, 0, ordered.length);
    return List.of(ordered);
  }

  private boolean isPlain(int codePoint) {
    return (codePoint >= ' ' && codePoint <= '~')
        || isPlain.computeIfAbsent(codePoint, this::hasPlainGlyph);
  }

  private boolean hasPlainGlyph(int codePoint) {
    if (Character.getDirectionality(codePoint) == Character.DIRECTIONALITY_RIGHT_TO_LEFT
        || Character.getType(codePoint) == Character.NON_SPACING_MARK
        || Character.getType(codePoint) == Character.FORMAT) {
      return false;
    }
    try {
      return plain.encode(Character.toString(codePoint)).length > 0;
    } catch (IOException | IllegalArgumentException absent) {
      return false;
    }
  }

  private static List<String> graphemes(String text) {
    return GRAPHEME.matcher(text).results().map(MatchResult::group).toList();
  }
}
