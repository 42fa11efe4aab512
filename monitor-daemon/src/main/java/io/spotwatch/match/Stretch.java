package io.spotwatch.match;

/** Template steps {@code from} (inclusive) to {@code to}. */
record Stretch(int from, int to) {
  int steps() {
    return to - from;
  }
}
