package io.spotwatch.base.io;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads text in whatever encoding an editor or a spreadsheet saved it. */
public final class TextFile {

  private static final Pattern NOT_ASCII =
      Pattern.compile("\\w{0,12}\\P{ASCII}[\\w\\P{ASCII}]{0,20}");

  private TextFile() {}

  /** Reads a whole file, refusing one over {@code limitBytes} before reading it. */
  public static byte[] readBytes(Path file, long limitBytes) {
    try {
      if (Files.isDirectory(file)) {
        throw new InputException(file + ": this is a folder; name a file");
      }
      try (InputStream in = Files.newInputStream(file)) {
        byte[] bytes = Files.size(file) > limitBytes ? null : in.readNBytes((int) limitBytes + 1);
        if (bytes == null || bytes.length > limitBytes) {
          throw new InputException(
              file
                  + ": the file is over the limit of "
                  + (limitBytes >> 20)
                  + " MB; split it or remove what is old");
        }
        return bytes;
      }
    } catch (IOException failure) {
      throw InputException.unreadable(file, failure);
    }
  }

  /**
   * Decodes by byte-order mark, else as UTF-8 if valid, else by {@code codePage} or the likeliest.
   */
  public static String decode(byte[] bytes, @Nullable Charset codePage) {
    return decode(bytes, codePage, guess -> {});
  }

  /** Also tells {@code notes} if the code page had to be guessed, with a sample of the result. */
  public static String decode(byte[] bytes, @Nullable Charset codePage, Consumer<String> notes) {
    Charset wide = wideCharset(bytes);
    String text = wide != null ? new String(bytes, wide) : decodeNarrow(bytes, codePage, notes);
    // DOS tools end a file with Ctrl-Z, and files that were joined carry a mark in the middle.
    return text.replace("\uFEFF", "").replace("\u001A", "");
  }

  private static @Nullable Charset wideCharset(byte[] bytes) {
    String head = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
    if (head.equals("fffe0000") || head.equals("0000feff")) {
      return Charset.forName("UTF-32");
    }
    if (head.startsWith("fffe") || head.matches("..00..00")) {
      return StandardCharsets.UTF_16LE;
    }
    if (head.startsWith("feff") || head.matches("00..00..")) {
      return StandardCharsets.UTF_16BE;
    }
    return null;
  }

  /**
   * A file that is mostly UTF-8 may hold a few letters that another program added in a code page.
   */
  private static String decodeNarrow(
      byte[] bytes, @Nullable Charset codePage, Consumer<String> notes) {
    Charset strayPage = codePage != null ? codePage : CodePages.WESTERN;
    CharsetDecoder decoder = UTF_8.newDecoder();
    ByteBuffer in = ByteBuffer.wrap(bytes);
    CharBuffer out = CharBuffer.allocate(bytes.length);
    int strays = 0;
    while (decoder.decode(in, out, true).isError()) {
      out.put(new String(new byte[] {in.get()}, strayPage));
      strays++;
    }
    String text = out.flip().toString();
    long wellFormed = text.chars().filter(letter -> letter >= 0x80).count() - strays;
    boolean isMostlyUtf8 = wellFormed > strays && strayPage.newEncoder().maxBytesPerChar() == 1;
    if (strays == 0 || isMostlyUtf8) {
      return text;
    }
    if (codePage != null) {
      return new String(bytes, codePage);
    }
    Charset likeliest = CodePages.likeliest(bytes);
    String guessed = new String(bytes, likeliest);
    String sample =
        NOT_ASCII.matcher(guessed).results().findFirst().map(MatchResult::group).orElse("");
    notes.accept(
        "the text is not Unicode, and was read as "
            + likeliest.name().replaceFirst("^x-", "")
            + ", which gives "
            + Messages.quote(sample)
            + "; if that is garbled, state the code page or save the file as UTF-8");
    return guessed;
  }
}
