package io.spotwatch.support;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import java.util.ArrayList;
import java.util.List;

/** A channel with no matcher behind it, which keeps the latest of whatever its source writes. */
public final class FakeInput implements AudioInput, Feed.Reader {
  public final List<Fault> faults = new ArrayList<>();
  public Feed feed;
  public long lostSamples;

  private final int keptSeconds;

  public FakeInput() {
    this(120);
  }

  public FakeInput(int keptSeconds) {
    this.keptSeconds = keptSeconds;
  }

  public short[] samples() {
    short[] samples = new short[(int) (feed.ring().position() - feed.ring().oldest())];
    assertThat(feed.ring().read(feed.ring().oldest(), samples, samples.length)).isTrue();
    return samples;
  }

  @Override
  public String channel() {
    return "fake";
  }

  @Override
  public Feed open(Feed.Origin origin) {
    feed =
        new Feed(origin, new SampleRing(keptSeconds * Samples.RATE, origin.firstPosition()), this);
    return feed;
  }

  @Override
  public void down(String reason) {}

  @Override
  public void count(Fault fault) {
    faults.add(fault);
  }

  @Override
  public void behind(double seconds) {}

  @Override
  public void release() {}

  @Override
  public void wake() {}

  @Override
  public void lost(long samples) {
    lostSamples += samples;
  }
}
