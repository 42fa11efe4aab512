package io.spotwatch.app.daemon;

import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ledger.DataFolder;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.monitor.DetectionWriter;
import io.spotwatch.monitor.MatcherFactory;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.monitor.PipelineFactory;
import io.spotwatch.monitor.Scheduler;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EncodingQueue;
import io.spotwatch.monitor.evidence.EvidenceRecorder;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.monitor.inspect.Inspector;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The workers between the rings and the store, which {@code run} and {@code scan} share: matchers,
 * the evidence recorder and its encoders, inspectors, and the detection writer.
 */
public final class Monitoring {
  private static final Logger LOG = LoggerFactory.getLogger(Monitoring.class);

  // Counted from the start of a stop, these leave time to publish within ten seconds in all.
  private static final Duration MATCH_UNTIL = Duration.ofMillis(3500);
  private static final Duration CUT_EVIDENCE_UNTIL = Duration.ofMillis(5500);
  private static final Duration STORE_UNTIL = Duration.ofMillis(7500);

  /**
   * How detections get their evidence.
   *
   * @param hasRoom whether the disk can spare room for it
   */
  public record Clips(ClipEncoder encoder, BooleanSupplier hasRoom) {
    public static Clips in(DataFolder folder, EvidenceSettings settings, Ffmpeg ffmpeg) {
      return new Clips(
          new ClipEncoder(settings, ffmpeg, folder.spool()), () -> folder.shortfallBytes() == 0);
    }
  }

  private final Supervisor supervisor;
  private final DetectionWriter writer;
  private final @Nullable Clips clips;
  private final @Nullable Inspector inspector;
  private final Monitor monitor;
  private final List<WorkerRunner> runners = new ArrayList<>();

  /** Starts the workers. With no {@code clips}, detections come without evidence. */
  public Monitoring(
      MonitorSettings settings,
      LiveLibrary library,
      MatcherFactory matchers,
      @Nullable Clips clips,
      @Nullable Inspector inspector,
      DetectionWriter writer,
      Supervisor supervisor,
      MeterRegistry meters,
      Clock clock) {
    this.supervisor = supervisor;
    this.writer = writer;
    this.clips = clips;
    this.inspector = inspector;
    Scheduler scheduler = new Scheduler(clock);
    EncodingQueue encoding = new EncodingQueue();
    EvidenceRecorder recorder =
        clips == null ? null : new EvidenceRecorder(clips.encoder, encoding, clips.hasRoom);
    monitor =
        new Monitor(
            new PipelineFactory(
                settings, library, matchers, scheduler, recorder, inspector, writer, clock),
            writer,
            meters,
            clock);
    library.subscribe(monitor::prepareFor);
    for (int i = 0; i < settings.workers(); i++) {
      runners.add(supervisor.start("matcher-" + i, scheduler.newWorker()));
      if (recorder != null) {
        runners.add(supervisor.start("evidence-encoder-" + i, encoding.newEncoder()));
      }
      if (inspector != null) {
        runners.add(supervisor.start("inspector-" + i, inspector.newWorker()));
      }
    }
    if (recorder != null) {
      runners.add(supervisor.start("evidence-recorder", recorder));
    }
    runners.add(supervisor.start("detection-writer", writer));
    runners.add(supervisor.start("channel-health", monitor));
  }

  public Monitor monitor() {
    return monitor;
  }

  /** Has each feed's progress stored as it comes, because someone is waiting for it. */
  public void storeWithoutDelay() {
    writer.drain();
  }

  /** Whether every feed has ended, and all that was found in it is stored. Ask until it is. */
  public boolean isDrained() {
    if (monitor.isMatching()) {
      return false;
    }
    writer.drain();
    return writer.isIdle();
  }

  /** Stops compressing evidence, which leaves the CPU to what has to be stored before a stop. */
  public void hurry() {
    if (clips != null) {
      clips.encoder.hurry();
    }
    if (inspector != null) {
      inspector.hurry();
    }
  }

  /**
   * Stores what it can, once the sources are closed. As time runs out it gives up the audio that is
   * still to be matched, then the evidence. A live detection that is lost even so is logged whole,
   * and fails the process.
   */
  public void stop(Deadline began) throws InterruptedException {
    began.plus(MATCH_UNTIL).await(() -> !monitor.isMatching());
    monitor.cutShort();
    began.plus(CUT_EVIDENCE_UNTIL).await(this::isDrained);
    writer.stopWaitingForEvidence();
    writer.drain();
    began.plus(STORE_UNTIL).await(this::isDrained);
    runners.forEach(WorkerRunner::stop);
    List<Detection> lost = writer.unstoredLiveDetections();
    lost.forEach(
        detection ->
            LOG.error(
                "This detection could not be stored before the stop: {}", Json.write(detection)));
    if (!lost.isEmpty()) {
      supervisor
          .fatalFailure()
          .complete(lost.size() + " detections could not be stored; the log has each of them");
    }
  }
}
