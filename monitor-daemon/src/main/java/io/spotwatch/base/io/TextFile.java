package io.spotwatch.base.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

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
   * Decodes Unicode, or else by {@code codePage} or the detected one.
   *
   * @param notes is told of a code page that was only detected, with a sample of the result
   */
  public static String decode(byte[] bytes, @Nullable Charset codePage, Consumer<String> notes) {
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(bytes);
    detector.dataEnd();
    Charset detected =
        Charset.forName(
            Optional.ofNullable(detector.getDetectedCharset())
                .filter(Charset::isSupported)
                .orElse("windows-1252"));
    boolean isUnicode = detected.name().matches("UTF.*|US-ASCII");
    String text = new String(bytes, isUnicode || codePage == null ? detected : codePage);
    if (!isUnicode && codePage == null) {
      NOT_ASCII
          .matcher(text)
          .results()
          .findFirst()
          .ifPresent(
              sample ->
                  notes.accept(
                      "the text is not Unicode, and was read as %s, which gives %s; if that is garbled, state the code page or save the file as UTF-8"
                          .formatted(detected, Messages.quote(sample.group()))));
    }
    // DOS tools end a file with Ctrl-Z, and files that were joined carry a mark in the middle.
    return text.replace("\uFEFF", "").replace("\u001A", "");
  }
}
