package io.spotwatch.daemon;

import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.capture.Uplink;
import io.spotwatch.config.ChannelConfig;
import io.spotwatch.config.Config;
import io.spotwatch.io.InputException;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.store.DataFolder;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Publishes local channels to the PCM topic, and does no matching. */
public final class CaptureService extends Service {
  private static final Duration SEND_DEADLINE = Duration.ofSeconds(5);

  private @Nullable Sources sources;

  private CaptureService(Config config) {
    super(config);
  }

  public static CaptureService start(Config config) throws IOException, InterruptedException {
    CaptureService service = new CaptureService(config);
    service.start();
    return service;
  }

  @Override
  void startParts() throws IOException, InterruptedException {
    KafkaSettings kafka = config.requireKafka();
    DataFolder folder = DataFolder.lock(config.dataDir());
    onStop(began -> folder.close());
    serve(routes -> {});
    Uplink uplink =
        new Uplink(kafka, folder.path().resolve("uplink"), config.captureMaxBytes(), meters);
    onStop(began -> uplink.stop(began + SEND_DEADLINE.toNanos()));
    Sources started =
        new Sources(
            (id, profile) -> uplink.add(id),
            new Ffmpeg(config.ffmpeg()),
            (topic, inputs, ports) -> {
              throw new IllegalStateException("refused by useChannels");
            });
    sources = started;
    onStop(began -> started.stop());
    useChannels(config.channels());
    ready();
  }

  @Override
  void useChannels(List<ChannelConfig> channels) throws InterruptedException {
    if (channels.stream().anyMatch(ChannelConfig::isFromKafka)) {
      throw new InputException(
          config.file()
              + ": capture sends audio to Kafka and cannot also read it from there; list only soundCard, url and file channels");
    }
    Objects.requireNonNull(sources).apply(channels);
  }
}
