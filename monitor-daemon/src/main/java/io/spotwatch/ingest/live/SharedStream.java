package io.spotwatch.ingest.live;

import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.audio.multiplex.ByteQueue;
import io.spotwatch.audio.multiplex.Programme;
import io.spotwatch.audio.multiplex.Splitter;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.net.HttpSession;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.ingest.http.GatheredBody;
import io.spotwatch.ingest.http.Locator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Collectors;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One connection for all the channels with one address. Each gets its own programme of a transport
 * stream, or else all the bytes, and decodes them as it would its own connection's.
 */
public final class SharedStream extends LiveSource {
  private static final Logger LOG = LoggerFactory.getLogger(SharedStream.class);
  private static final Duration FLUSH_EVERY = Duration.ofMillis(200);
  private static final long MAX_BACKLOG_BYTES = 32 << 20;

  /**
   * A channel that joins this soon is given the connection's start, which has the header of any
   * other format.
   */
  private static final Duration OPENING = Duration.ofSeconds(3);

  private static final int MAX_OPENING_BYTES = 2 << 20;

  /** {@code program} is null for all the bytes. */
  private record Listener(ByteQueue bytes, @Nullable Integer program) {}

  private final StreamSettings settings;
  private final Ffmpeg ffmpeg;
  private final Http http;
  private final Clock clock;
  private final Runnable onProgramme;
  private final Queue<Listener> joining = new ConcurrentLinkedQueue<>();
  private final List<Listener> listeners = new ArrayList<>();
  private final NavigableMap<Integer, String> names = new ConcurrentSkipListMap<>();
  private volatile Map<Integer, String> silentProgrammes = Map.of();
  private volatile @Nullable String programmeList;
  private volatile @Nullable String downReason;
  private volatile boolean isSegmented;

  /** Whether it is no transport stream, and its start is past. */
  private volatile boolean needsHeader;

  /** {@code onProgramme} is told when {@link #programmes} has grown, and must not block. */
  public SharedStream(
      StreamSettings settings, Ffmpeg ffmpeg, Http http, Runnable onProgramme, Clock clock) {
    super(settings.toString(), List.of(), clock);
    this.settings = settings;
    this.ffmpeg = ffmpeg;
    this.http = http;
    this.onProgramme = onProgramme;
    this.clock = clock;
  }

  /** Whether an address may give a plain stream of bytes. */
  public static boolean canCarry(String url) {
    return url.matches("(?is)(udp|rtp|srt|tcp|https?)://.*");
  }

  /** The names of those that have had sound, by number. They are kept as they were first met. */
  public Map<Integer, String> programmes() {
    return new TreeMap<>(names);
  }

  /** Each variant of a playlist has its own addresses, so there is nothing to share. */
  @Override
  public boolean isFinished() {
    return isSegmented;
  }

  /** Null if the channel has to connect by itself. */
  @Nullable ByteQueue join(TrackChoice choice) throws IOException {
    if ((isSegmented || needsHeader) && choice.isOfEveryProgram()) {
      throw new IOException(
          "it is not a transport stream, and has no programmes; remove program: all");
    }
    ByteQueue bytes = new ByteQueue();
    joining.removeIf(listener -> listener.bytes.isClosed());
    // Tracks are counted through the whole multiplex.
    joining.add(new Listener(bytes, choice.number() == null ? choice.program() : null));
    if (isSegmented || needsHeader) {
      bytes.close();
      return null;
    }
    return bytes;
  }

  /** Why a channel gets nothing, if that is known. */
  Optional<String> explainSilence(TrackChoice choice) {
    Integer program = choice.program();
    if (downReason != null || program == null || programmeList == null) {
      return Optional.ofNullable(downReason);
    }
    return Optional.ofNullable(
        names.containsKey(program)
            ? null
            : silentProgrammes.getOrDefault(
                program,
                (choice.isOfEveryProgram()
                        ? "no programme has sound that is not scrambled"
                        : "it has no programme " + program + "; check program")
                    + ". It has "
                    + programmeList));
  }

  @Override
  Connection connect(int failures) {
    return new Tuned(failures);
  }

  @Override
  void disconnected(String reason) {
    downReason = reason;
    needsHeader = false;
    endAll(reason);
  }

  private void endAll(String reason) {
    for (Listener listener; (listener = joining.poll()) != null; ) {
      listeners.add(listener);
    }
    for (Listener listener : listeners) {
      long unused = listener.bytes.flush();
      listener.bytes.end(reason);
    }
    listeners.clear();
  }

  private final class Tuned implements Connection {
    private final int attempt;
    private final Duration patience =
        Objects.requireNonNullElse(settings.stallTimeout(), Station.JITTER);
    private final Splitter splitter = new Splitter(programme -> {});
    private final byte[] chunk = new byte[64 * 1024];
    private final Throttle flushes = new Throttle(clock, FLUSH_EVERY);
    private final Throttle listings = new Throttle(clock, Duration.ofMillis(500));
    private final HttpSession session;
    private volatile @Nullable InputStream in;
    private volatile boolean closed;
    private okhttp3.@Nullable Response response;
    private @Nullable ByteArrayOutputStream opening = new ByteArrayOutputStream();
    private @Nullable Deadline openingEnds;

    Tuned(int attempt) {
      this.attempt = attempt;
      session = new HttpSession(http, settings.userAgent(), attempt);
    }

    @Override
    public void read() throws IOException {
      InputStream current = in;
      if (current == null) {
        open();
        return;
      }
      int count = current.read(chunk, 0, chunk.length);
      if (count < 0) {
        throw new IOException("the stream ended");
      }
      downReason = null;
      admit();
      keepOpening(count);
      splitter.add(chunk, count);
      boolean hasTables = splitter.hasTables();
      needsHeader = opening == null && !hasTables;
      listeners.stream()
          .filter(listener -> listener.program == null)
          .forEach(listener -> listener.bytes.add(chunk, 0, count));
      if (flushes.tryAcquire() || !hasTables) {
        flush();
      }
      if (listings.tryAcquire()) {
        list();
      }
    }

    @Override
    public Duration patience() {
      return patience;
    }

    @Override
    public void close() {
      closed = true;
      session.close();
      IOUtils.closeQuietly(in);
    }

    @Override
    public void finish() {
      Optional.ofNullable(response).ifPresent(okhttp3.Response::close);
    }

    private void open() throws IOException {
      if (!settings.scheme().startsWith("http")) {
        in = ffmpeg.fetch(settings.url(), StreamConnection.receiving(settings));
      } else if (new Locator(session, settings.url(), TrackChoice.MAIN, patience, attempt, clock)
              .find()
          instanceof Locator.Continuous found) {
        response = found.response();
        in = GatheredBody.of(response, patience, clock);
      } else {
        isSegmented = true;
        endAll("it is a playlist, which each channel follows by itself");
      }
      if (closed) {
        close();
      }
    }

    private void admit() {
      for (Listener listener; (listener = joining.poll()) != null; ) {
        listeners.add(listener);
        if (listener.program == null && opening != null) {
          listener.bytes.add(opening.toByteArray(), 0, opening.size());
        } else if (listener.program != null && listener.program >= 0) {
          splitter.programme(listener.program).sendTo(listener.bytes);
        }
      }
    }

    private void keepOpening(int count) {
      openingEnds = openingEnds == null ? clock.deadlineIn(OPENING) : openingEnds;
      if (opening != null && (openingEnds.hasPassed() || opening.size() > MAX_OPENING_BYTES)) {
        opening = null;
      } else if (opening != null) {
        opening.write(chunk, 0, count);
      }
    }

    private void flush() {
      listeners.stream()
          .filter(listener -> listener.bytes.flush() > MAX_BACKLOG_BYTES)
          .toList()
          .forEach(
              behind -> {
                behind.bytes.end("it comes faster than it can be decoded");
                behind.bytes.close();
              });
      listeners.removeIf(listener -> listener.bytes.isClosed());
    }

    private void list() {
      List<Programme> all = splitter.programmes();
      programmeList =
          all.isEmpty()
              ? null
              : all.stream().map(Programme::toString).collect(Collectors.joining(", "));
      Map<Integer, String> silent = new HashMap<>();
      for (Programme programme : all) {
        if (!programme.isAudible()) {
          silent.put(
              programme.number(),
              programme.isScrambled()
                  ? "its sound is scrambled; choose a free programme"
                  : "it has no sound");
          if (programme.isScrambled()
              && !Objects.equals(
                  silent.get(programme.number()), silentProgrammes.get(programme.number()))) {
            LOG.info("{} is scrambled, and cannot be monitored", programme);
          }
        } else if (splitter.hasNamed(programme)
            && names.putIfAbsent(programme.number(), splitter.nameOf(programme)) == null) {
          onProgramme.run();
        }
      }
      silentProgrammes = silent;
    }
  }
}
