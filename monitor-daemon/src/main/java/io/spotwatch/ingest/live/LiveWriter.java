package io.spotwatch.ingest.live;

import io.spotwatch.audio.SampleSink;

/** Puts a live source's audio on its feed's timeline. Used by the source's thread. */
interface LiveWriter extends SampleSink {
  /** Notes that the source's timestamps have jumped. */
  void jumped(long micros);

  /** Settles any audio that it holds, because no more follows on from it. */
  void finish();
}
