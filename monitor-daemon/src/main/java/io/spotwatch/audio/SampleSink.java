package io.spotwatch.audio;

/** Receives mono samples. The array stays the caller's and is reused after the call. */
@FunctionalInterface
public interface SampleSink {
  void accept(short[] samples, int count);
}
