package io.spotwatch.audio.ffmpeg;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.UserCache;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** One running codec host. It ends by itself when this process does. Safe for any thread. */
final class HostProcess {
  private static final String MAIN_CLASS = "io.spotwatch.audio.ffmpeg.host.CodecHost";
  private static final Duration START_PATIENCE = Duration.ofSeconds(60);

  /** Its work is done in native code, so the JVM is kept as small as it goes. */
  private static final List<String> JVM_OPTIONS =
      List.of(
          "-XX:+UseSerialGC",
          "-XX:TieredStopAtLevel=1",
          "-Xms8m",
          "-Xmn4m",
          "-XX:-UsePerfData",
          "-XX:+ExitOnOutOfMemoryError",
          "-XX:+SuppressFatalErrorMessage",
          "-XX:-CreateCoredumpOnCrash",
          "--enable-native-access=ALL-UNNAMED",
          "-Dorg.bytedeco.javacpp.loadlibraries=false",
          "-Dorg.bytedeco.javacpp.nopointergc=true");

  private final Process process;
  private final Path socket;
  private final AtomicLong jobNumbers = new AtomicLong();
  private final AtomicInteger jobs = new AtomicInteger();
  private volatile boolean retired;

  /** One job's socket. */
  final class Job implements AutoCloseable {
    final DataInputStream in;
    final DataOutputStream out;
    private final SocketChannel channel;
    private final long number = jobNumbers.incrementAndGet();
    private final AtomicBoolean closed = new AtomicBoolean();

    private Job(int kind) throws IOException {
      channel = SocketChannel.open(UnixDomainSocketAddress.of(socket));
      jobs.incrementAndGet();
      in = new DataInputStream(new BufferedInputStream(Channels.newInputStream(channel)));
      out = new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel)));
      out.writeLong(number);
      out.writeByte(kind);
    }

    HostProcess host() {
      return HostProcess.this;
    }

    void endInput() throws IOException {
      out.flush();
      channel.shutdownOutput();
    }

    /** Whether this end has closed it, as opposed to the host's going away. */
    boolean isClosed() {
      return !channel.isOpen();
    }

    @Override
    public void close() {
      if (closed.getAndSet(true)) {
        return;
      }
      try {
        // First, or a reader would take the host's hanging up for a crash.
        channel.close();
        cancel(number);
      } catch (IOException hostIsGone) {
        // Then so is the job.
      }
      if (jobs.decrementAndGet() == 0 && retired) {
        process.destroy();
      }
    }
  }

  /** Starts a host, and waits until it takes jobs. */
  static HostProcess start(boolean isForPictures) throws IOException {
    List<String> names =
        Stream.concat(
                BundledLibraries.FILES.stream(),
                BundledLibraries.FILTER_FILES.stream().filter(name -> isForPictures))
            .toList();
    try {
      return new HostProcess(BundledLibraries.unpackInto(UserCache.folder(), names), names);
    } catch (FileSystemException noCache) {
      // A loaded library needs its file no longer.
      Path temporary = Files.createTempDirectory("spotwatch");
      try {
        return new HostProcess(BundledLibraries.unpackInto(temporary, names), names);
      } finally {
        Folders.deleteTree(temporary);
      }
    }
  }

  private HostProcess(Path libraries, List<String> names) throws IOException {
    socket = SocketFiles.create();
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(JVM_OPTIONS);
    command.addAll(List.of("-cp", classPath(), MAIN_CLASS, "" + libraries, "" + socket));
    command.addAll(names);
    ProcessBuilder builder = FfmpegProcess.builder(command).redirectErrorStream(true);
    // The daemon's heap size, collector and agents are not meant for it.
    builder.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"));
    // With an arena for each of hundreds of threads, glibc would keep memory that nobody uses.
    builder.environment().put("MALLOC_ARENA_MAX", "2");
    // Every frame asks for aligned memory, and each such request would first merge all the fast
    // bins.
    builder.environment().putIfAbsent("GLIBC_TUNABLES", "glibc.malloc.mxfast=0");
    process = builder.start();
    Future<?> unused = process.onExit().thenRun(() -> SocketFiles.delete(socket));
    awaitReady();
  }

  Job newJob(int kind) throws IOException {
    return new Job(kind);
  }

  int jobs() {
    return jobs.get();
  }

  /** Lets it finish the jobs that it has, and then ends it. */
  void retire() {
    retired = true;
    if (jobs.get() == 0) {
      process.destroy();
    }
  }

  void kill() {
    process.destroyForcibly();
  }

  private synchronized void cancel(long job) throws IOException {
    process.getOutputStream().write((job + "\n").getBytes(US_ASCII));
    process.getOutputStream().flush();
  }

  private void awaitReady() throws IOException {
    CompletableFuture<Void> started = new CompletableFuture<>();
    Future<?> unused =
        started
            .orTimeout(START_PATIENCE.toSeconds(), TimeUnit.SECONDS)
            .exceptionally(
                late -> {
                  process.destroyForcibly();
                  return null;
                });
    // Closing its output means that nothing it prints later can block it.
    try (BufferedReader lines = process.inputReader(UTF_8)) {
      String first = null;
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        if (line.equals(HostProtocol.READY)) {
          return;
        }
        first = first == null ? line : first;
      }
      throw new IOException(Objects.requireNonNullElse(first, "the codec host ended at once"));
    } finally {
      started.complete(null);
    }
  }

  /** Only what it needs, because opening the daemon's hundred jars would slow its start. */
  private static String classPath() throws IOException {
    List<String> entries = new ArrayList<>();
    try {
      for (String name :
          List.of(
              "org.bytedeco.javacpp.Pointer", "org.bytedeco.ffmpeg.global.avutil", MAIN_CLASS)) {
        Class<?> type = Class.forName(name, false, HostProcess.class.getClassLoader());
        entries.add("" + Path.of(type.getProtectionDomain().getCodeSource().getLocation().toURI()));
      }
    } catch (ClassNotFoundException | URISyntaxException missing) {
      throw new IOException("a jar is missing from the installation: " + missing, missing);
    }
    return String.join(File.pathSeparator, entries);
  }
}
