package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.text.PDFTextStripper;

/** Opens the proofs that are sent to clients. */
public final class Proofs {
  private Proofs() {}

  public static Map<String, byte[]> unzip(byte[] zip) throws IOException {
    Map<String, byte[]> files = new LinkedHashMap<>();
    try (ZipFile in = ZipFile.builder().setByteArray(zip).get()) {
      for (ZipArchiveEntry entry : Collections.list(in.getEntries())) {
        files.put(entry.getName(), in.getInputStream(entry).readAllBytes());
      }
    }
    return files;
  }

  public static String pdfText(byte[] pdf) throws IOException {
    try (PDDocument document = Loader.loadPDF(pdf)) {
      return new PDFTextStripper().getText(document);
    }
  }

  /** All the text of an answer in any format, with that of the files inside it. */
  public static String text(byte[] content) throws IOException {
    String plain = new String(content, UTF_8);
    if (!plain.startsWith("PK")) {
      return plain.startsWith("%PDF") ? pdfText(content) : plain;
    }
    StringBuilder all = new StringBuilder();
    for (Map.Entry<String, byte[]> file : unzip(content).entrySet()) {
      all.append(file.getKey()).append('\n').append(text(file.getValue()));
    }
    return all.toString();
  }

  public static Path logo(Path file) throws IOException {
    BufferedImage image = new BufferedImage(120, 40, BufferedImage.TYPE_INT_ARGB);
    IntStream.range(0, 120 * 40)
        .forEach(at -> image.setRGB(at % 120, at / 120, at % 24 < 16 ? 0xff0f766e : 0));
    ImageIO.write(image, "png", file.toFile());
    return file;
  }
}
