package io.spotwatch.audio.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.io.BlockStream;
import io.spotwatch.base.io.Digests;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.SocketException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs all jobs in one codec host, until that crashes. Its sources are then shared between two
 * hosts, and so on, so a source that keeps crashing its host soon takes no other down with it.
 */
final class CodecHosts implements Ffmpeg.Backend {
  /** Enough halvings to single out one source among a thousand. */
  static final int MAX_SPLITS = 10;

  /** After this long with no crash, new jobs share one host again. */
  private static final Duration REJOIN_AFTER = Duration.ofHours(24);

  private static final Logger LOG = LoggerFactory.getLogger(CodecHosts.class);
  private static @Nullable CodecHosts shared;

  /** By group: a string of bits with which the hashes of its sources' names begin. */
  private final Map<String, HostProcess> hosts = new HashMap<>();

  private final Set<String> splitGroups = new HashSet<>();

  /** How often each source has crashed a host that had no other job. */
  private final Map<String, Integer> lonelyCrashes = new HashMap<>();

  private long lastCrashNanos;

  /** The hosts of this process, one of which is known to have started. */
  static synchronized CodecHosts shared() throws IOException {
    if (shared == null) {
      CodecHosts started = new CodecHosts();
      started.hosts.put("", HostProcess.start(false));
      shared = started;
    }
    return shared;
  }

  @Override
  public Decoder decode(DecodeRequest request) {
    return new HostedDecoder(this, request);
  }

  @Override
  public Encoder encode(Encoder.Codec codec, Path file) throws IOException {
    HostProcess.Job job = newJob("", HostProtocol.ENCODE);
    job.out.writeUTF(codec.name());
    job.out.writeUTF(file.toString());
    return new Encoder() {
      @Override
      public OutputStream input() {
        return job.out;
      }

      @Override
      public void finish() throws IOException {
        job.endInput();
        int answer = job.in.read();
        if (answer != HostProtocol.END) {
          throw new IOException(
              answer == HostProtocol.FAILURE ? job.in.readUTF() : "the encoder crashed");
        }
      }

      @Override
      public void close() {
        job.close();
      }
    };
  }

  @Override
  public InputStream fetch(String url, Map<String, String> options) throws IOException {
    HostProcess.Job job = newJob(url, HostProtocol.FETCH);
    job.out.writeUTF(url);
    HostProtocol.write(job.out, options);
    job.out.flush();
    return new BlockStream() {
      private int left;

      @Override
      public int read(byte[] into, int at, int length) throws IOException {
        int kind = left > 0 ? HostProtocol.BLOCK : job.in.read();
        if (kind == HostProtocol.END) {
          return -1;
        } else if (kind != HostProtocol.BLOCK) {
          throw new IOException(
              kind == HostProtocol.FAILURE ? job.in.readUTF() : "the decoder crashed");
        }
        left = left > 0 ? left : job.in.readInt();
        int count = job.in.readNBytes(into, at, Math.min(length, left));
        left -= count;
        return count == 0 && length > 0 ? -1 : count;
      }

      @Override
      public void close() {
        job.close();
      }
    };
  }

  @Override
  public LoudnessMeter.Reading measure(Footage footage, LoudnessMeter meter) throws IOException {
    return PictureHost.OF_THIS_PROCESS.measure(footage, meter);
  }

  synchronized void blame(String sourceName) {
    lonelyCrashes.merge(sourceName, 1, Integer::sum);
  }

  /** Once may have been the system's doing. Twice, it may be the source's pictures. */
  synchronized boolean distrusts(String sourceName) {
    if (System.nanoTime() - lastCrashNanos > REJOIN_AFTER.toNanos()) {
      lonelyCrashes.clear();
    }
    return lonelyCrashes.getOrDefault(sourceName, 0) >= 2;
  }

  synchronized HostProcess.Job newJob(String sourceName, int kind) throws IOException {
    if (!splitGroups.isEmpty() && System.nanoTime() - lastCrashNanos > REJOIN_AFTER.toNanos()) {
      splitGroups.clear();
      hosts.values().forEach(HostProcess::retire);
      hosts.clear();
    }
    String group = groupOf(sourceName);
    HostProcess host = hosts.get(group);
    if (host != null) {
      try {
        return host.newJob(kind);
      } catch (SocketException gone) {
        // It has died, or a cleaner of the temporary folder has removed its socket.
        boolean unused = crashed(host);
        host.retire();
        return newJob(sourceName, kind);
      }
    }
    host = HostProcess.start(false);
    hosts.put(group, host);
    return host.newJob(kind);
  }

  /** Notes that a host has gone, and returns whether it had only one job. */
  synchronized boolean crashed(HostProcess host) {
    boolean alone = false;
    for (String group : List.copyOf(hosts.keySet())) {
      if (host.equals(hosts.get(group))) {
        hosts.remove(group);
        alone = host.jobs() <= 1;
        lastCrashNanos = System.nanoTime();
        if (!alone && group.length() < MAX_SPLITS) {
          splitGroups.add(group);
        }
        LOG.warn("The codec host has crashed or was killed, with {} jobs", host.jobs());
      }
    }
    return alone;
  }

  private String groupOf(String sourceName) {
    int bits = Integer.parseInt(Digests.of(sourceName.getBytes(UTF_8)).substring(0, 4), 16);
    String group = "";
    while (splitGroups.contains(group)) {
      group += (bits >> group.length()) & 1;
    }
    return group;
  }
}
