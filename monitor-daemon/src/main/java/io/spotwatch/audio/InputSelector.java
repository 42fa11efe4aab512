package io.spotwatch.audio;

/** Which side of a source a channel hears; two stations can share one stereo card. */
public enum InputSelector {
  MIX,
  LEFT,
  RIGHT
}
