package io.spotwatch.audit.report.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.Writer;
import java.net.URLEncoder;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** One self-contained HTML page, laid out for paper. */
final class PrintablePage implements Document {
  private static final String STYLE =
      """
      @page { size: landscape; margin: 14mm }
      body { font: 13px/1.4 system-ui, sans-serif; color: #1b2430; max-width: 1100px; margin: 32px auto; padding: 0 16px }
      h1 { margin: 0; font-size: 24px } h2 { font-size: 15px; margin: 28px 0 6px; break-after: avoid }
      header { border-bottom: 2px solid #1b2430; padding-bottom: 10px } p { margin: 4px 0; color: #55606e }
      table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums }
      th, td { text-align: left; padding: 3px 12px 3px 0; border-bottom: 1px solid #dde2e8 }
      th { font-size: 11px; color: #55606e } tr { break-inside: avoid } .n { text-align: right }
      header { display: flow-root } header img { float: right; max-height: 56px; max-width: 240px }
      .firm { font-size: 16px; text-align: left } audio { height: 28px; width: 220px; display: block }
      footer { margin-top: 28px; font-size: 11px }
      @media print { body { margin: 0; max-width: none; font-size: 10px } }
      """;

  private final Writer out;

  /** A cell that plays a file beside the page. */
  record Audio(String path) {
    @Override
    public String toString() {
      return path;
    }
  }

  PrintablePage(Writer out, Heading heading) throws IOException {
    this.out = out;
    out.write(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n");
    out.write("<title>" + escape(heading.title()) + "</title><style>\n" + STYLE + "</style>\n");
    Letterhead from = heading.letterhead();
    out.write(
        "<header>"
            + (from.logo() == null ? "" : "<img alt=\"\" src=\"" + from.logo() + "\">")
            + (from.firm() == null
                ? ""
                : "<p dir=\"auto\" class=\"firm\">" + escape(from.firm()) + "</p>"));
    out.write(
        "<h1>"
            + escape(heading.title())
            + "</h1><p>"
            + escape(heading.subtitle())
            + "</p></header>\n");
  }

  @Override
  public Table table(String key, String title, List<String> headers) throws IOException {
    out.write("<h2>" + escape(title) + "</h2>\n");
    return new Table() {
      private boolean begun;

      @Override
      public void row(List<? extends @Nullable Object> cells) throws IOException {
        if (!begun) {
          out.write("<table><thead>");
          write("th", cells, column -> Table.title(headers.get(column)));
          out.write("</thead><tbody>\n");
          begun = true;
        }
        write("td", cells, column -> Table.readable(cells.get(column)));
      }

      @Override
      public void close() throws IOException {
        out.write(begun ? "</tbody></table>\n" : "<p>None.</p>\n");
      }
    };
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.write("<footer><p>" + Heading.closingWords() + "</p></footer></html>\n");
    out.flush();
  }

  private void write(String tag, List<? extends @Nullable Object> cells, IntFunction<String> text)
      throws IOException {
    out.write("<tr>");
    for (int column = 0; column < cells.size(); column++) {
      out.write(
          "<"
              + tag
              + (cells.get(column) instanceof Number ? " class=\"n\">" : ">")
              + (tag.equals("td") && cells.get(column) instanceof Audio audio
                  ? player(audio)
                  : escape(text.apply(column)))
              + "</"
              + tag
              + ">");
    }
    out.write("</tr>\n");
  }

  private static String player(Audio audio) {
    String url = URLEncoder.encode(audio.path, UTF_8).replace("%2F", "/");
    return "<audio controls preload=\"none\" src=\"" + url + "\"></audio>";
  }

  private static String escape(String text) {
    // The escaper is slow, and few cells need it.
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      if (letter < ' ' || letter > '~' || "&<>\"'".indexOf(letter) >= 0) {
        return org.apache.commons.text.StringEscapeUtils.escapeXml10(text);
      }
    }
    return text;
  }
}
