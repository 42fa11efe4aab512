package io.spotwatch.bench;

import io.spotwatch.support.Product;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a running daemon holds, read just after a full collection. */
record Vitals(double heapMb, double residentMb, long threads, long files, long children) {
  /** Linux counts a process's time in hundredths of a second. */
  private static final double TICKS_PER_SECOND = 100;

  /** The launcher's own options, in a heap of a given size. */
  static Map<String, String> heap(String size) {
    return Map.of("JAVA_OPTS", "-Xmx" + size + " " + System.getProperty("daemon.options", ""));
  }

  static Vitals of(Product daemon) throws IOException, InterruptedException {
    Tools.run(Path.of(System.getProperty("java.home"), "bin", "jcmd"), daemon.pid(), "GC.run");
    Path process = Path.of("/proc/" + daemon.pid());
    return new Vitals(
        daemon.metric("jvm_gc_live_data_size_bytes") / 1e6,
        residentMb(daemon),
        Corpus.filesIn(process.resolve("task")).size(),
        Corpus.filesIn(process.resolve("fd")).size(),
        ProcessHandle.of(daemon.pid()).orElseThrow().descendants().count());
  }

  /** Of the daemon and its children together. */
  static double residentMb(Product daemon) throws IOException {
    long pages = 0;
    for (String[] fields : fields(daemon, "statm")) {
      pages += Long.parseLong(fields[1]);
    }
    return pages * 4096 / 1e6;
  }

  /** User and system time so far, with that of its children, living or ended. */
  static double cpuSeconds(Product daemon) throws IOException {
    return fields(daemon, "stat").stream()
            .mapToLong(
                fields ->
                    IntStream.rangeClosed(13, 16).mapToLong(i -> Long.parseLong(fields[i])).sum())
            .sum()
        / TICKS_PER_SECOND;
  }

  static void waitUntil(Instant moment) {
    while (Instant.now().isBefore(moment)) {
      LockSupport.parkNanos(Duration.between(Instant.now(), moment).toNanos());
    }
  }

  private static List<String[]> fields(Product daemon, String file) throws IOException {
    ProcessHandle own = ProcessHandle.of(daemon.pid()).orElseThrow();
    List<String[]> all = new ArrayList<>();
    for (ProcessHandle process : Stream.concat(Stream.of(own), own.descendants()).toList()) {
      all.add(Files.readString(Path.of("/proc/" + process.pid(), file)).split(" ", -1));
    }
    return all;
  }

  @Override
  public String toString() {
    return "heap %.1f MB, resident %.0f MB, %d threads, %d open files, %d child processes"
        .formatted(heapMb, residentMb, threads, files, children);
  }
}
