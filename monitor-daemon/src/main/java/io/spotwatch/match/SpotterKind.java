package io.spotwatch.match;

import java.util.Locale;

/** The ways of finding a segment in a stream. */
public enum SpotterKind {
  /** Binary area matching with an index. */
  AREA,
  /** Cepstra and cosine distance over a fixed idle window: the baseline. */
  MFCC,
  /** Divide and locate: band by band, through a codebook. */
  DAL;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
