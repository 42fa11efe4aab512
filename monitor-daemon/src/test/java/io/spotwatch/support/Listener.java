package io.spotwatch.support;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.app.daemon.Monitoring;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.live.StreamProbe;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ingest.live.StreamSource;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.monitor.ChannelStatus;
import io.spotwatch.monitor.DetectionWriter;
import io.spotwatch.monitor.MonitorSettings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.UnaryOperator;
import okhttp3.Interceptor;
import okhttp3.OkHttpClient;
import okhttp3.Response;

/**
 * A daemon with one stream, on a simulated clock: the real source, decoder, matcher and store, with
 * the ads of the {@link Studio}. Time passes only when the source or its server waits, and is told
 * in seconds from the start of the broadcast.
 */
public final class Listener implements AutoCloseable {
  /** A server answers with this status to say nothing until its client gives up. */
  public static final int HANGS = 599;

  private static final String CHANNEL = "radio";
  private static final TemplateFolder ADS = ads();

  /** One airing as it counts. {@code originSeconds} is where the ad's own start lies. */
  public record Heard(String id, double originSeconds, boolean complete) {}

  public final ManualClock clock =
      new ManualClock(Bus.START) {
        @Override
        public void sleep(Duration duration) {
          work();
          advance(duration);
        }
      };

  public Backend backend = Backend.BUNDLED;
  public TrackChoice track = TrackChoice.MAIN;
  public Map<String, String> environment = Map.of();
  public UnaryOperator<OkHttpClient.Builder> network = builder -> builder;

  private final List<WorkerRunner> runners = new ArrayList<>();
  private final List<Object> events = new CopyOnWriteArrayList<>();
  private final Store store = Stores.open(Scratch.folder(), clock);
  private final Monitoring monitoring;
  private ChannelStatus status;

  public Listener(double atSeconds) {
    waitUntil(atSeconds);
    MeterRegistry meters = new SimpleMeterRegistry();
    Supervisor supervisor = new Supervisor(clock, meters, runners::add);
    supervisor.onFailure(events::add);
    store.events().subscribe(events::add);
    monitoring =
        new Monitoring(
            // A burst has no time to be matched in, so the ring must hold it.
            new MonitorSettings(1, Duration.ofMinutes(5), Duration.ofSeconds(15)),
            new LiveLibrary(ADS).load(),
            Matcher::new,
            null,
            null,
            new DetectionWriter(store, new StorageAlarm(meters, clock), meters, clock),
            supervisor,
            meters,
            clock);
  }

  public static Instant timeAt(double seconds) {
    return Bus.START.plusMillis(Math.round(seconds * 1000));
  }

  public double seconds() {
    return clock.steadyNanos() / 1e9;
  }

  public void waitUntil(double seconds) {
    clock.sleep(
        Duration.ofNanos(Math.max(0, (long) Math.ceil(seconds * 1e9) - clock.steadyNanos())));
  }

  /** Listens until a time, and stops as a daemon does. Another call is a restart. */
  public Listener listen(String url, double untilSeconds) {
    AudioInput input = monitoring.monitor().add(CHANNEL, Profile.LINE, null);
    StreamSource source =
        new StreamSource(settings(url), backend.ffmpeg(), http(), null, input, clock);
    while (seconds() < untilSeconds) {
      clock.sleep(source.step());
    }
    status = monitoring.monitor().channels().get(0);
    source.interrupt();
    source.close();
    input.release();
    do {
      work();
    } while (!monitoring.isDrained());
    assertThat(events).noneMatch(Exception.class::isInstance);
    return this;
  }

  /** What the console's Test would say. */
  public StreamProbe test(String url) throws IOException {
    return StreamProbe.of(settings(url), backend.ffmpeg(), http(), clock);
  }

  /** How the channel was when it last stopped. */
  public ChannelStatus status() {
    return status;
  }

  /** Each reason for which it went down. */
  public List<String> troubles() {
    return published(Signal.class).stream()
        .filter(signal -> signal.state() == ChannelState.DOWN)
        .map(Signal::reason)
        .toList();
  }

  public <T> List<T> published(Class<T> type) {
    return events.stream().filter(type::isInstance).map(type::cast).toList();
  }

  /** What counts, having checked that a consumer who bills each id once would agree. */
  public List<Heard> airings() {
    List<Detection> counted = Stores.counted(store.airings(), CHANNEL);
    Map<String, Detection> billed = new HashMap<>();
    published(Detection.class).forEach(one -> billed.put(one.id(), one));
    published(Detection.class).stream()
        .map(Detection::supersedes)
        .filter(Objects::nonNull)
        .forEach(billed::remove);
    assertThat(billed).hasSameSizeAs(counted);
    return counted.stream()
        .map(
            one ->
                new Heard(
                    one.templateId(),
                    secondsAt(one.start()) - one.templateStartSeconds(),
                    one.complete()))
        .toList();
  }

  /** Requires exactly these whole airings of one ad. */
  public void assertAired(String id, double toleranceSeconds, Double... startsSeconds) {
    assertThat(airings())
        .as("airings, with the troubles %s", troubles())
        .zipSatisfy(
            List.of(startsSeconds),
            (heard, start) -> {
              assertThat(heard.id).isEqualTo(id);
              assertThat(heard.complete).as("complete").isTrue();
              assertThat(heard.originSeconds).isCloseTo(start, within(toleranceSeconds));
            });
  }

  /** How much of a period is recorded as heard. */
  public double heardSeconds(double from, double to) {
    return Stores.heard(store.coverage(), CHANNEL).parts().stream()
        .mapToDouble(
            span ->
                Math.max(
                    0, Math.min(to, secondsAt(span.to())) - Math.max(from, secondsAt(span.from()))))
        .sum();
  }

  @Override
  public void close() {
    store.close();
  }

  private StreamSettings settings(String url) {
    return new StreamSettings(url, track, InputSelector.MIX, null, "Listener/1");
  }

  private Http http() {
    return new Http(
        environment, builder -> network.apply(builder.addInterceptor(this::hangOnRequest)));
  }

  private Response hangOnRequest(Interceptor.Chain chain) throws IOException {
    Response response = chain.proceed(chain.request());
    if (response.code() == HANGS) {
      response.close();
      clock.sleep(Duration.ofMillis(chain.readTimeoutMillis()));
      throw new SocketTimeoutException("timeout");
    }
    return response;
  }

  /** Lets the workers do all that they can. An installed ffmpeg's input waits on another thread. */
  private synchronized void work() {
    for (boolean isBusy = true; isBusy; ) {
      isBusy = false;
      for (WorkerRunner runner : runners) {
        isBusy |= runner.runOnce().isZero();
      }
    }
  }

  private static double secondsAt(Instant time) {
    return Duration.between(Bus.START, time).toMillis() / 1000.0;
  }

  private static TemplateFolder ads() {
    try {
      return new TemplateFolder(
          Studio.saveAds(Scratch.folder()),
          MatcherSettings.DEFAULT,
          Conventions.in(ZoneOffset.UTC),
          new Fingerprinter(Tools.FFMPEG, null));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
