package io.spotwatch.ingest;

import io.spotwatch.base.concurrent.Worker;

/** A worker that delivers audio to one or more channels. Closing it ends or abandons its feeds. */
public interface Source extends Worker {
  /** The channel, or what several channels share. */
  String name();
}
