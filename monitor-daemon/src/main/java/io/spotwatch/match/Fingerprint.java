package io.spotwatch.match;

/** What one kind of spotter keeps of a template's sound. Immutable. */
public interface Fingerprint {
  SpotterKind spotter();

  /** How much there is to recognise in steps {@code from} (inclusive) to {@code to}, in cells. */
  float cells(int from, int to);

  /** The stored form, which {@link SpotterKind#read} takes back. */
  byte[] toBytes();
}
