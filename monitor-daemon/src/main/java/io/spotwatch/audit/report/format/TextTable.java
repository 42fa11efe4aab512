package io.spotwatch.audit.report.format;

import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Aligned columns for a terminal. The first rows set the widths, so a long table still streams. */
public final class TextTable implements Table {
  private static final int MEASURED_ROWS = 2000;

  private final Writer out;
  private final int[] widths;
  private final boolean[] numeric;
  private final List<List<String>> held = new ArrayList<>();
  private int rows;

  public TextTable(Writer out, List<String> headers) throws IOException {
    this.out = out;
    widths = new int[headers.size()];
    numeric = new boolean[headers.size()];
    row(headers.stream().map(header -> Table.title(header).toUpperCase(Locale.ROOT)).toList());
  }

  @Override
  public void row(List<? extends @Nullable Object> cells) throws IOException {
    List<String> texts = new ArrayList<>();
    for (Object cell : cells) {
      String text = Table.readable(cell);
      if (rows < MEASURED_ROWS) {
        widths[texts.size()] =
            Math.max(widths[texts.size()], text.codePointCount(0, text.length()));
        numeric[texts.size()] |= cell instanceof Number;
      }
      texts.add(text);
    }
    held.add(texts);
    if (++rows >= MEASURED_ROWS) {
      print();
    }
  }

  @Override
  public void close() throws IOException {
    print();
    out.flush();
  }

  private void print() throws IOException {
    for (List<String> texts : held) {
      StringJoiner line = new StringJoiner("  ");
      for (int column = 0; column < texts.size(); column++) {
        String text = texts.get(column);
        String padding =
            " ".repeat(Math.max(0, widths[column] - text.codePointCount(0, text.length())));
        line.add(numeric[column] ? padding + text : text + padding);
      }
      out.write(line.toString().stripTrailing() + "\n");
    }
    held.clear();
  }
}
