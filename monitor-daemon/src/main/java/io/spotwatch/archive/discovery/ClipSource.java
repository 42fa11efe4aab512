package io.spotwatch.archive.discovery;

import java.io.IOException;
import java.util.Collection;

/** Where the audio of past positions can be had again. */
@FunctionalInterface
interface ClipSource {
  /** Takes a span's samples. */
  @FunctionalInterface
  interface Sink {
    void accept(Span span, short[] samples) throws IOException;
  }

  /** Passes on those spans that it still has, in any order. */
  void read(Collection<Span> spans, Sink sink) throws IOException, InterruptedException;

  /** Whether a span is likely to be had. */
  default boolean has(Span span) {
    return true;
  }
}
