package io.spotwatch.monitor.inspect;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.concurrent.PeriodicWorker;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ledger.DataFolder;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.library.Library;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes airings whose pictures or whole sound are wanted, and has workers look at them. */
public final class Inspector {
  private static final Logger LOG = LoggerFactory.getLogger(Inspector.class);
  private static final int CAPACITY = 512;

  /** With so many ready, no video is made, since that takes longest. */
  private static final int STOP_FILMING_AT = 16;

  private static final Duration LOOK_AGAIN = Duration.ofMillis(50);

  private final EvidenceSettings kept;
  private final Supplier<Library> library;
  private final Ffmpeg ffmpeg;
  private final Path scratch;
  private final BooleanSupplier hasRoom;
  private final boolean carriesPictures;
  private final MasterPictures masters;
  private final Versions versions;
  private final BlockingQueue<Inspection> waiting = new LinkedBlockingQueue<>(CAPACITY);
  private final Wakeup wakeup = new Wakeup();
  private volatile boolean hurried;

  /** For a store. Pictures are always carried, since versions may be added at any time. */
  public Inspector(
      EvidenceSettings kept,
      Supplier<Library> library,
      Ffmpeg ffmpeg,
      Path cache,
      DataFolder data) {
    this(kept, library, ffmpeg, cache, data.spool(), () -> data.shortfallBytes() == 0, true);
  }

  private Inspector(
      EvidenceSettings kept,
      Supplier<Library> library,
      Ffmpeg ffmpeg,
      Path cache,
      Path scratch,
      BooleanSupplier hasRoom,
      boolean carriesPictures) {
    this.kept = kept;
    this.library = library;
    this.ffmpeg = ffmpeg;
    this.scratch = scratch;
    this.hasRoom = hasRoom;
    this.carriesPictures = carriesPictures;
    masters = new MasterPictures(ffmpeg, cache, scratch);
    versions = new Versions(masters);
  }

  /** For a library that will not change. */
  public static Inspector withoutEvidence(
      Supplier<Library> library, Ffmpeg ffmpeg, Path cache, Path scratch) {
    return new Inspector(
        new EvidenceSettings(Duration.ZERO, EvidenceSettings.Format.WAV, false, false),
        library,
        ffmpeg,
        cache,
        scratch,
        () -> true,
        !groupsIn(library.get()).isEmpty());
  }

  public Library library() {
    return library.get();
  }

  /** What a channel's reel must keep. */
  public Reel.Settings needs(@Nullable LoudnessStandard standard) {
    return new Reel.Settings(carriesPictures, kept.video(), standard != null, scratch, hasRoom);
  }

  /** Null if there is nothing to look at. {@code onEnded} must not block. */
  public @Nullable Inspection begin(Inspection.Subject subject, Runnable onEnded) {
    Airing airing = subject.airing();
    boolean looksAtPictures =
        subject.feed().reel().hasPictures()
            && (kept.stills()
                || kept.video()
                || !Versions.of(subject.library(), airing.template()).isEmpty());
    if (!looksAtPictures && subject.standard() == null) {
      return null;
    }
    Inspection inspection =
        new Inspection(subject, looksAtPictures, Samples.of(kept.padding()), onEnded);
    if (!waiting.offer(inspection)) {
      inspection.giveUp(CAPACITY + " airings are waiting to be looked at already");
    }
    wakeup.signal();
    return inspection;
  }

  /** Makes no more video, because time is short. */
  public void hurry() {
    hurried = true;
  }

  /** A worker that carries out inspections. Any number may share them. */
  public Worker newWorker() {
    return new Worker() {
      @Override
      public Duration step() {
        return inspectNext() ? AGAIN : waiting.isEmpty() ? Duration.ofSeconds(5) : LOOK_AGAIN;
      }

      @Override
      public Policy policy() {
        return Policy.DEFAULT
            .withPatience(Duration.ofMinutes(30))
            .withLongestBackOff(Duration.ZERO);
      }

      @Override
      public Wakeup wakeup() {
        return wakeup;
      }
    };
  }

  /** A worker that finds where each library's versions differ, so that no airing waits for that. */
  public Worker newPreparer() {
    AtomicReference<@Nullable Catalog> prepared = new AtomicReference<>();
    return new PeriodicWorker(
        Duration.ofSeconds(1),
        Worker.Policy.DEFAULT.withPatience(Duration.ofHours(2)),
        () -> {
          Library now = library.get();
          if (!now.catalog().equals(prepared.getAndSet(now.catalog()))) {
            Map<List<String>, List<Library.Entry>> groups = groupsIn(now);
            versions.forgetAllBut(groups.keySet());
            groups.values().forEach(this::prepare);
          }
        });
  }

  private static Map<List<String>, List<Library.Entry>> groupsIn(Library library) {
    return library.entries().stream()
        .filter(Library.Entry::hasPictures)
        .map(entry -> Versions.of(library, entry.template()))
        .filter(group -> !group.isEmpty())
        .collect(Collectors.toMap(Versions::keyOf, group -> group, (first, same) -> first));
  }

  private void prepare(List<Library.Entry> group) {
    String ids =
        group.stream()
            .map(entry -> Messages.quote(entry.template().id()))
            .collect(Collectors.joining(" and "));
    try {
      if (!versions.prepare(group)) {
        LOG.warn(
            "{} show no difference in their pictures either, so each airing will name them together; merge them if they are one ad, or see whether their files play",
            ids);
      }
    } catch (IOException failure) {
      LOG.warn("The pictures cannot tell {} apart: {}", ids, InputException.explain(failure));
    }
  }

  private boolean inspectNext() {
    waiting.removeIf(inspection -> inspection.result() != null);
    List<Inspection> ready = waiting.stream().filter(Inspection::isReady).toList();
    Inspection next = ready.stream().filter(waiting::remove).findFirst().orElse(null);
    if (next == null) {
      return false;
    }
    wakeup.signal();
    EvidenceSettings now =
        new EvidenceSettings(
            kept.padding(),
            kept.format(),
            kept.stills(),
            kept.video() && !hurried && ready.size() < STOP_FILMING_AT);
    try (AirFootage footage = new AirFootage(next.subject.feed().reel(), ffmpeg, scratch)) {
      if (next.subject.feed().flow() != Feed.Flow.ABANDONED) {
        next.end(new Examination(next, versions, masters, footage).run(now, scratch));
      }
    } finally {
      next.giveUp("they could not be looked at; see the log");
    }
    return true;
  }
}
