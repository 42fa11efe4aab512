package io.spotwatch.app.daemon;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.capture.Spool;
import io.spotwatch.kafka.capture.Spooler;
import io.spotwatch.kafka.capture.Uplink;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.ledger.DataFolder;
import io.spotwatch.ledger.Shelves;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Publishes local channels to the PCM topic, and does no matching. */
public final class CaptureService extends Service {
  private static final Duration SEND_UNTIL = Duration.ofSeconds(5);

  private @Nullable Sources sources;
  private List<ChannelConfig> channels = List.of();

  private CaptureService(Config config, Clock clock) {
    super(config, clock);
  }

  public static CaptureService start(Config config, Clock clock)
      throws IOException, InterruptedException {
    CaptureService service = new CaptureService(config, clock);
    service.start();
    return service;
  }

  @Override
  void startParts() throws IOException, InterruptedException {
    KafkaSettings kafka = config.requireKafka();
    DataFolder folder = DataFolder.lock(config.dataDir());
    onStop(began -> folder.close());
    Shelves shelves = new Shelves(config.store());
    onStop(began -> shelves.close());
    serve(shelves, routes -> {});
    Spool spool = new Spool(folder.path().resolve("uplink"), config.captureMaxBytes());
    WorkerRunner uplink =
        supervisor.start("uplink", new Uplink(kafka, config.captureCodec(), spool, meters));
    onStop(
        began -> {
          // What is not sent now stays in the spool for the next start.
          began.plus(SEND_UNTIL).await(() -> spool.unsentBytes() == 0);
          uplink.stop(clock.deadlineIn(Duration.ofMillis(500)));
        });
    Spooler spooler = new Spooler(spool, meters, clock);
    WorkerRunner spooling = supervisor.start("spooler", spooler);
    onStop(began -> spooling.stop(clock.deadlineIn(Duration.ofSeconds(2))));
    Sources started =
        new Sources(
            (id, channel) -> spooler.add(id),
            new Ffmpeg(config.ffmpeg()),
            (topic, layouts, inputs) -> {
              throw new IllegalStateException("refused by useChannels");
            },
            (logged, input) -> {
              throw new IllegalStateException("refused by useChannels");
            },
            () -> useChannels(channels),
            supervisor,
            clock);
    sources = started;
    onStop(began -> started.stop());
    useChannels(config.channels());
    ready();
  }

  @Override
  synchronized void useChannels(List<ChannelConfig> channels) throws InterruptedException {
    if (channels.stream().anyMatch(channel -> channel.loudness() != null)) {
      throw new InputException(
          config.file()
              + ": capture sends only the band that is matched, so loudness cannot be measured; remove loudness, or give that channel to `run`");
    }
    if (channels.stream().anyMatch(ChannelConfig::isFromKafka)) {
      throw new InputException(
          config.file()
              + ": capture sends audio to Kafka and cannot also read it from there; list only soundCard, url and file channels");
    }
    if (channels.stream().anyMatch(channel -> channel.origin() instanceof ChannelConfig.Folder)) {
      throw new InputException(
          config.file()
              + ": capture cannot remember which files were searched; give folder channels to `run`");
    }
    this.channels = channels;
    Objects.requireNonNull(sources).apply(channels);
  }
}
