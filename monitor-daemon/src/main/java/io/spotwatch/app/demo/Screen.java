package io.spotwatch.app.demo;

import java.awt.Color;
import java.awt.GradientPaint;
import java.awt.Graphics2D;
import java.awt.RenderingHints;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.imageio.ImageIO;
import org.apache.fontbox.ttf.TTFParser;
import org.apache.fontbox.ttf.TrueTypeFont;
import org.apache.pdfbox.io.RandomAccessReadBuffer;
import org.jspecify.annotations.Nullable;

/** Draws the made-up TV station's frames. Safe for any thread. */
final class Screen {
  static final int WIDTH = 640;
  static final int HEIGHT = 360;

  /** Its letters are drawn as shapes, since a server may have no fonts. */
  private static final String FONT = "/org/apache/pdfbox/resources/ttf/LiberationSans-Regular.ttf";

  private static final int PRICE_AFTER_SECONDS = 4;

  private final TrueTypeFont font;

  /** The pictures change once a second, so there are few. */
  private final Map<List<Object>, byte[]> drawn = new HashMap<>();

  Screen() throws IOException {
    try (InputStream file =
        Objects.requireNonNull(
            org.apache.pdfbox.pdmodel.PDDocument.class.getResourceAsStream(FONT))) {
      font = new TTFParser().parse(new RandomAccessReadBuffer(file));
    }
  }

  /** A JPEG file of an ad, or with null of the programme, so far in. */
  synchronized byte[] frame(Station.@Nullable Ad ad, int second, boolean isOnAir)
      throws IOException {
    List<Object> key = List.of(ad == null ? "" : ad.id(), second % 12, isOnAir);
    if (!drawn.containsKey(key)) {
      BufferedImage image = new BufferedImage(WIDTH, HEIGHT, BufferedImage.TYPE_3BYTE_BGR);
      Graphics2D canvas = image.createGraphics();
      canvas.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
      if (ad == null) {
        drawProgramme(canvas, second % 12);
      } else {
        drawAd(canvas, ad, second);
      }
      if (isOnAir) {
        write(canvas, "TV 1", 560, 40, 24, Color.WHITE);
      }
      ByteArrayOutputStream jpeg = new ByteArrayOutputStream();
      ImageIO.write(image, "jpeg", jpeg);
      drawn.put(key, jpeg.toByteArray());
    }
    return Objects.requireNonNull(drawn.get(key));
  }

  private void drawProgramme(Graphics2D canvas, int second) throws IOException {
    fill(canvas, new Color(0x1d4e89), new Color(0x8ecae6));
    canvas.setColor(new Color(0xffd166));
    canvas.fillOval(60 + 40 * second, 90, 90, 90);
    canvas.setColor(new Color(0x2d6a4f));
    canvas.fillOval(-120, 250, 520, 300);
    canvas.fillOval(280, 220, 560, 340);
    write(canvas, "The weather", 40, 330, 30, Color.WHITE);
  }

  private void drawAd(Graphics2D canvas, Station.Ad ad, int second) throws IOException {
    fill(canvas, new Color(0x3d405b), new Color(0x81b29a));
    int left = 60 + 30 * Math.max(0, PRICE_AFTER_SECONDS - second);
    canvas.setColor(new Color(0xb5543c));
    canvas.fillRoundRect(left + 20, 140, 260, 110, 40, 40);
    canvas.setColor(new Color(0xe07a5f));
    canvas.fillRoundRect(left, 190, 44, 100, 24, 24);
    canvas.fillRoundRect(left + 256, 190, 44, 100, 24, 24);
    canvas.fillRoundRect(left + 48, 230, 204, 60, 16, 16);
    write(canvas, ad.advertiser(), 60, 90, 48, new Color(0xf4f1de));
    if (second >= PRICE_AFTER_SECONDS) {
      write(canvas, ad.title().replaceFirst(".* ", ""), 400, 240, 80, new Color(0xffe8a3));
      write(canvas, "While stocks last. Delivery is extra.", 60, 330, 14, Color.WHITE);
    }
  }

  private static void fill(Graphics2D canvas, Color top, Color bottom) {
    canvas.setPaint(new GradientPaint(0, 0, top, 0, HEIGHT, bottom));
    canvas.fillRect(0, 0, WIDTH, HEIGHT);
  }

  private void write(Graphics2D canvas, String text, int left, int baseline, int size, Color colour)
      throws IOException {
    canvas.setColor(colour);
    double scale = size / (double) font.getUnitsPerEm();
    AffineTransform pen = new AffineTransform(scale, 0, 0, -scale, left, baseline);
    for (int letter : text.codePoints().toArray()) {
      int glyph = font.getUnicodeCmapLookup().getGlyphId(letter);
      canvas.fill(pen.createTransformedShape(font.getGlyph().getGlyph(glyph).getPath()));
      pen.translate(font.getAdvanceWidth(glyph), 0);
    }
  }
}
