package io.spotwatch.audit.report.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import gg.jte.Content;
import gg.jte.ContentType;
import gg.jte.TemplateEngine;
import gg.jte.output.StringOutput;
import java.io.IOException;
import java.io.Writer;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One self-contained HTML page, laid out for paper by the templates in {@code src/main/jte}. */
public final class PrintablePage implements Document {
  private static final TemplateEngine TEMPLATES =
      TemplateEngine.createPrecompiled(ContentType.Html);

  /** A cell that plays and shows files beside the page, by their paths. */
  public record Proof(String audio, List<Still> stills, @Nullable String video) {
    public static String url(String path) {
      return URLEncoder.encode(path, UTF_8).replace("%2F", "/");
    }

    @Override
    public String toString() {
      return audio;
    }
  }

  /** A picture in a {@link Proof}. */
  public record Still(String path, String caption) {}

  private final Writer out;
  private final String pageEnd;

  PrintablePage(Writer out, Heading heading) throws IOException {
    this.out = out;
    pageEnd =
        begin(
            "page.jte",
            "tables",
            Map.of("heading", heading, "closingWords", Heading.closingWords()));
  }

  @Override
  public Table table(String key, String title, List<String> headers) {
    return new Table() {
      private @Nullable String end;

      @Override
      public void row(List<? extends @Nullable Object> cells) throws IOException {
        end = begunWith(cells);
        StringOutput row = new StringOutput(512);
        TEMPLATES.render("row.jte", cells, row);
        out.write(row.toString());
      }

      @Override
      public void close() throws IOException {
        out.write(begunWith(List.of()));
      }

      private String begunWith(List<? extends @Nullable Object> firstRow) throws IOException {
        return end != null
            ? end
            : begin(
                "table.jte",
                "rows",
                Map.of("title", title, "headers", headers, "firstRow", firstRow));
      }
    };
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.write(pageEnd);
    out.flush();
  }

  /**
   * Rows are sent as they come, so this writes a template up to its {@code body}, and returns the
   * rest.
   */
  private String begin(String template, String body, Map<String, Object> values)
      throws IOException {
    StringOutput whole = new StringOutput();
    int[] split = {0};
    Map<String, Object> all = new HashMap<>(values);
    all.put(body, (Content) unused -> split[0] = whole.toString().length());
    TEMPLATES.render(template, all, whole);
    out.write(whole.toString(), 0, split[0]);
    return whole.toString().substring(split[0]);
  }
}
