package io.spotwatch.match.decide;

/** What a candidate may turn out to be. The order is that of the fitted model's outputs. */
public enum Finding {
  /** Chance, another take, or the ad's bed under other words. */
  OTHER,
  /** The ad's own sound, but none of its words: its song, or its instrumental opening. */
  MUSIC,
  PART,
  WHOLE
}
