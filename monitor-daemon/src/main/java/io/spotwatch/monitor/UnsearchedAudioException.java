package io.spotwatch.monitor;

/** The matcher failed on a stretch of a channel, which is recorded as not heard. */
public final class UnsearchedAudioException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  UnsearchedAudioException(String channel, String stretch, RuntimeException cause) {
    super(
        channel + ": " + stretch + " was not searched, because the matcher failed (" + cause + ")",
        cause);
  }
}
