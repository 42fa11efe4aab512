package io.spotwatch.bench;

import io.spotwatch.support.Product;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;

/** What a running daemon holds, read just after a full collection. */
record Vitals(double heapMb, double residentMb, long threads, long files, long children) {
  /** Linux counts a process's time in hundredths of a second. */
  private static final double TICKS_PER_SECOND = 100;

  /** The launcher's own options, in a heap of a given size. */
  static Map<String, String> heap(String size) {
    return Map.of("JAVA_OPTS", "-Xmx" + size);
  }

  static Vitals of(Product daemon) throws IOException, InterruptedException {
    Tools.run(Path.of(System.getProperty("java.home"), "bin", "jcmd"), daemon.pid(), "GC.run");
    Path process = Path.of("/proc/" + daemon.pid());
    return new Vitals(
        daemon.metric("jvm_gc_live_data_size_bytes") / 1e6,
        Long.parseLong(Files.readString(process.resolve("statm")).split(" ", -1)[1]) * 4096 / 1e6,
        Corpus.filesIn(process.resolve("task")).size(),
        Corpus.filesIn(process.resolve("fd")).size(),
        ProcessHandle.of(daemon.pid()).orElseThrow().descendants().count());
  }

  /** User and system time so far, with that of the child processes that have ended. */
  static double cpuSeconds(Product daemon) throws IOException {
    String[] fields = Files.readString(Path.of("/proc/" + daemon.pid() + "/stat")).split(" ", -1);
    return IntStream.rangeClosed(13, 16).mapToLong(i -> Long.parseLong(fields[i])).sum()
        / TICKS_PER_SECOND;
  }

  @Override
  public String toString() {
    return "heap %.1f MB, resident %.0f MB, %d threads, %d open files, %d child processes"
        .formatted(heapMb, residentMb, threads, files, children);
  }
}
