package io.spotwatch.audit.report.format;

import java.io.Closeable;
import java.io.Flushable;
import java.io.IOException;
import java.util.List;

/** One or more tables in one file, written as they come. */
public interface Document extends Closeable, Flushable {
  /** Begins a table, which must be closed before the next. {@code key} names it in JSON. */
  Table table(String key, String title, List<String> headers) throws IOException;
}
