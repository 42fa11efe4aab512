package io.spotwatch.app.cli.support;

import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a report goes, and in which format. */
public final class OutputOptions {
  /** Extensions that promise a format which no report has. */
  private static final Set<String> OTHER_FORMATS =
      Set.of(
          "xls", "xlsm", "xlsb", "ods", "doc", "docx", "odt", "rtf", "xml", "tsv", "gz", "png",
          "db");

  @Option(
      names = "--format",
      paramLabel = "table|csv|json|xlsx|html|pdf|zip",
      description = "Default: by the extension of --output, or else table.")
  private @Nullable DocumentFormat format;

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FILE",
      description = "Default: standard output.")
  private @Nullable Path output;

  /** Writes a document. */
  @FunctionalInterface
  public interface Content {
    void write(OutputStream out, DocumentFormat format) throws IOException;
  }

  /**
   * Refuses an output that would destroy one of {@code inputs}, or whose name promises another
   * format.
   */
  void check(List<Path> inputs) throws IOException {
    if (output == null) {
      return;
    }
    for (Path input : inputs) {
      if (Files.exists(output) && Files.exists(input) && Files.isSameFile(output, input)) {
        throw new InputException(
            output
                + ": this is one of the inputs, and would be overwritten; name another file with --output");
      }
    }
    String extension = Folders.extension(output);
    if (OTHER_FORMATS.contains(extension) && format == null) {
      throw new InputException(
          output
              + ": a report cannot be written as ."
              + extension
              + "; name it .xlsx, .csv, .json, .html, .pdf, .zip or .txt");
    }
    if (OTHER_FORMATS.contains(extension)
        || byExtension()
            .filter(named -> named != chosen() && named != DocumentFormat.TABLE)
            .isPresent()) {
      Terminal.complain(
          output
              + ": the file will hold "
              + chosen().name().toLowerCase(Locale.ROOT)
              + ", as --format says, and not ."
              + extension);
    }
  }

  public void write(Content content) throws IOException {
    if (output == null
        && (chosen() == DocumentFormat.XLSX || chosen().isForSending())
        && isTerminal()) {
      throw new InputException(
          "this format cannot be shown on a terminal; add --output FILE." + chosen().extension);
    }
    if (output == null) {
      content.write(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), chosen());
      return;
    }
    OutputStream file = Files.newOutputStream(output);
    try (OutputStream out = new BufferedOutputStream(file)) {
      content.write(out, chosen());
    } catch (IOException | RuntimeException failure) {
      // A part of a report looks like a whole one.
      if (Files.isRegularFile(output, LinkOption.NOFOLLOW_LINKS)) {
        Files.delete(output);
      }
      throw failure;
    }
  }

  private DocumentFormat chosen() {
    return format != null ? format : byExtension().orElse(DocumentFormat.TABLE);
  }

  private Optional<DocumentFormat> byExtension() {
    return Stream.of(DocumentFormat.values())
        .filter(
            known ->
                output != null
                    && known.extension.equals(
                        Folders.extension(output).replaceFirst("^htm$", "html")))
        .findFirst();
  }

  // The launcher picks the console provider that has no console when the output is piped.
  @SuppressWarnings("SystemConsoleNull")
  private static boolean isTerminal() {
    return System.console() != null;
  }
}
