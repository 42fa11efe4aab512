package io.spotwatch.monitor;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.Feed;
import io.spotwatch.match.library.Library;
import io.spotwatch.monitor.evidence.EvidenceRecorder;
import io.spotwatch.monitor.inspect.Inspector;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds the chain from a ring to the {@link DetectionWriter} for each feed that a source opens.
 */
public final class PipelineFactory {
  private final MonitorSettings settings;
  private final Supplier<Library> libraries;
  private final MatcherFactory matchers;
  private final Scheduler scheduler;
  private final @Nullable Inspector inspector;
  private final EmitterFactory emitters;

  @FunctionalInterface
  private interface EmitterFactory {
    DetectionEmitter create(Channel channel, Feed feed);
  }

  /**
   * With no {@code recorder}, detections come without evidence; with no {@code inspector}, from the
   * matcher alone.
   */
  public PipelineFactory(
      MonitorSettings settings,
      Supplier<Library> libraries,
      MatcherFactory matchers,
      Scheduler scheduler,
      @Nullable EvidenceRecorder recorder,
      @Nullable Inspector inspector,
      DetectionWriter writer,
      Clock clock) {
    this.inspector = inspector;
    this.settings = settings;
    this.libraries = libraries;
    this.matchers = matchers;
    this.scheduler = scheduler;
    emitters =
        (channel, feed) -> new DetectionEmitter(channel, feed, recorder, inspector, writer, clock);
  }

  Pipeline open(Channel channel, Feed.Origin origin) {
    Scheduler.Ticket ticket = scheduler.newTicket();
    Feed feed =
        new Feed(
            origin,
            new SampleRing((int) Samples.of(settings.buffer()), origin.firstPosition()),
            inspector == null ? Reel.Settings.NOTHING : inspector.needs(channel.loudness()),
            new Feed.Reader() {
              @Override
              public void wake() {
                ticket.wake();
              }

              @Override
              public void lost(long samples) {
                channel.meters().lostAtSource(Samples.toSeconds(samples));
              }
            });
    Pipeline pipeline =
        new Pipeline(
            channel,
            feed,
            libraries,
            matchers,
            emitters.create(channel, feed),
            settings.silenceAfter());
    ticket.assign(pipeline);
    return pipeline;
  }
}
