package io.spotwatch.ingest.http;

import java.io.IOException;

/** An address gives a recording, which says nothing of what is on air. */
public final class NotLiveException extends IOException {
  private static final long serialVersionUID = 1L;

  public NotLiveException(String why) {
    super("it is not live: " + why);
  }
}
