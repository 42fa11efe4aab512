package io.spotwatch.monitor.inspect;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.event.Pictures;
import io.spotwatch.ingest.Feed;
import io.spotwatch.match.Airing;
import io.spotwatch.match.library.Library;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EvidenceTask;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What one detection is waiting to learn from its pictures and its whole sound. It ends exactly
 * once, on whichever thread is first.
 */
public final class Inspection {
  /**
   * What is known of an airing before.
   *
   * @param library as it was when the airing began; its masters' filmstrips outlive their files
   * @param describe gives the detection of the airing, or of the same as one of its twins
   * @param earliestSample from where the reel has been held
   * @param standard null if loudness is not measured
   * @param clip null if no evidence is kept
   */
  public record Subject(
      Feed feed,
      Airing airing,
      Library library,
      Function<Airing, Detection> describe,
      long earliestSample,
      @Nullable LoudnessStandard standard,
      @Nullable EvidenceTask clip) {}

  /**
   * How it ended.
   *
   * @param withPictures the clip and its pictures, in place of the clip alone
   * @param shedCause why the pictures could not be written, if that is the disk's fault
   */
  public record Result(
      Detection detection,
      ClipEncoder.@Nullable Clip withPictures,
      @Nullable String shedCause,
      boolean isCutShort) {}

  final Subject subject;
  final boolean looksAtPictures;
  private final long untilSample;
  private final Reel.Hold hold;
  private final Runnable onEnded;
  private final AtomicReference<@Nullable Result> result = new AtomicReference<>();
  private volatile Detection soFar;

  Inspection(Subject subject, boolean looksAtPictures, long paddingSamples, Runnable onEnded) {
    this.subject = subject;
    this.looksAtPictures = looksAtPictures;
    this.onEnded = onEnded;
    untilSample = subject.airing.endSample() + paddingSamples;
    hold =
        subject
            .feed
            .reel()
            .hold(
                Math.max(
                    subject.earliestSample, subject.airing.nominalStartSample() - paddingSamples));
    soFar = subject.describe.apply(subject.airing);
  }

  /** Null until it has ended. */
  public @Nullable Result result() {
    return result.get();
  }

  /**
   * Whether it has all that it needs of its feed. A source that can wait then should, since the
   * reel grows meanwhile.
   */
  public boolean isDue() {
    return result() == null
        && (subject.feed.flow() != Feed.Flow.FLOWING
            || subject.feed.ring().position() >= untilSample + 2L * Samples.RATE)
        && isPlaced();
  }

  /** Ends it with what it has found so far, unless it has ended already. */
  public void giveUp(String reason) {
    Detection found = soFar;
    end(
        new Result(
            found.inspected(
                found.pictures() != null
                    ? found.pictures().orBecause(reason)
                    : looksAtPictures ? Pictures.none(reason) : null,
                found.loudness() == null && subject.standard != null
                    ? subject.standard.unmeasured(reason)
                    : found.loudness()),
            null,
            null,
            true));
  }

  /** Ends it and removes its file, because its detection will not be stored. */
  public void discard() {
    giveUp("its audio will be replayed");
    Optional.ofNullable(result())
        .map(Result::withPictures)
        .ifPresent(clip -> clip.file().toFile().delete());
  }

  boolean isReady() {
    return isDue() && (subject.clip == null || subject.clip.outcome() != null);
  }

  void found(Detection detection) {
    soFar = detection;
  }

  void end(Result outcome) {
    if (!result.compareAndSet(null, outcome) && outcome.withPictures != null) {
      boolean unused = outcome.withPictures.file().toFile().delete();
    }
    hold.close();
    onEnded.run();
  }

  private boolean isPlaced() {
    return subject.feed.flow() != Feed.Flow.FLOWING || subject.feed.reel().hasSettled(untilSample);
  }
}
