package io.spotwatch.monitor;

import java.io.IOException;

/** A write to the store. It may be run again after it has failed. */
@FunctionalInterface
public interface Errand {
  void run() throws IOException;
}
