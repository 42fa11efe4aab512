package io.spotwatch.report.format;

import io.spotwatch.event.Json;
import java.io.IOException;
import java.io.Writer;
import java.time.Instant;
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
      footer { margin-top: 28px; font-size: 11px }
      @media print { body { margin: 0; max-width: none; font-size: 10px } }
      """;

  private final Writer out;

  PrintablePage(Writer out, String title, String subtitle) throws IOException {
    this.out = out;
    out.write(
        "<!doctype html>\n<html lang=\"en\"><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n");
    out.write("<title>" + escape(title) + "</title><style>\n" + STYLE + "</style>\n");
    out.write("<header><h1>" + escape(title) + "</h1><p>" + escape(subtitle) + "</p></header>\n");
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
  public void close() throws IOException {
    out.write(
        "<footer><p>Each airing was recognised in the broadcast audio by Spotwatch. Its id leads to the recording that proves it. Printed "
            + Json.time(Instant.now())
            + ".</p></footer></html>\n");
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
              + escape(text.apply(column))
              + "</"
              + tag
              + ">");
    }
    out.write("</tr>\n");
  }

  private static String escape(String text) {
    return org.apache.commons.text.StringEscapeUtils.escapeXml10(text);
  }
}
