package io.spotwatch.audio.ffmpeg.host;

import java.io.IOException;

/** Takes a frame or a packet. The host has no jars but ffmpeg's, and so no other such interface. */
@FunctionalInterface
interface Sink<T> {
  void accept(T value) throws IOException;
}
