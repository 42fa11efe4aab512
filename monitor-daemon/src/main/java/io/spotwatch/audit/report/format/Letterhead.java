package io.spotwatch.audit.report.format;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Iterator;
import java.util.Locale;
import java.util.Optional;
import javax.imageio.ImageIO;
import javax.imageio.ImageReader;
import javax.imageio.stream.ImageInputStream;
import javax.imageio.stream.MemoryCacheImageInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The firm that vouches for a report.
 *
 * @param logo a PNG or JPEG image, as a data URL
 */
public record Letterhead(@Nullable String firm, @Nullable String logo) {
  public static final Letterhead NONE = new Letterhead(null, null);

  private static final int MAX_LOGO_BYTES = 2 << 20;
  private static final int MAX_LOGO_PIXELS = 4000;

  /**
   * Reads an image as a data URL.
   *
   * @throws InputException if it is no usable logo
   */
  public static String readLogo(Path file) {
    byte[] bytes = TextFile.readBytes(file, MAX_LOGO_BYTES);
    try (ImageInputStream in = new MemoryCacheImageInputStream(new ByteArrayInputStream(bytes))) {
      Iterator<ImageReader> readers = ImageIO.getImageReaders(in);
      ImageReader reader = readers.hasNext() ? readers.next() : null;
      String format = reader == null ? "" : reader.getFormatName().toLowerCase(Locale.ROOT);
      if (reader == null || !format.matches("png|jpeg")) {
        throw new InputException(file + ": the logo is not a PNG or JPEG image; export it as one");
      }
      reader.setInput(in);
      if (Math.max(reader.getWidth(0), reader.getHeight(0)) > MAX_LOGO_PIXELS) {
        throw new InputException(
            file + ": the logo is over " + MAX_LOGO_PIXELS + " pixels a side; scale it down");
      }
      // PDFBox takes a JPEG as it is, in any colour space, and decodes a PNG.
      if (format.equals("png")) {
        reader.read(0);
      }
      return "data:image/" + format + ";base64," + Base64.getEncoder().encodeToString(bytes);
    } catch (IOException damaged) {
      throw new InputException(
          file + ": the logo cannot be read (" + damaged.getMessage() + "); export it again",
          damaged);
    }
  }

  Optional<byte[]> logoBytes() {
    return Optional.ofNullable(logo)
        .map(url -> Base64.getDecoder().decode(url.substring(url.indexOf(',') + 1)));
  }
}
