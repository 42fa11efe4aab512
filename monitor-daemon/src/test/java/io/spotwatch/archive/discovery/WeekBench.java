package io.spotwatch.archive.discovery;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.io.Folders;
import io.spotwatch.bench.Corpus;
import io.spotwatch.support.Tools;
import java.lang.management.ManagementFactory;
import java.lang.ref.Reference;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.io.FileUtils;

/**
 * How discovery grows with its audio. The rotation is searched once, and then with copies at other
 * pitches and backwards, so that there are as many times the ads as the hours.
 */
public final class WeekBench {
  private static final double WEEK_OF_50_CHANNELS_HOURS = 50 * 7 * 24;

  /**
   * The tempo is kept. The rotation's programme returns at other speeds, so a copy that was merely
   * played faster would repeat it.
   */
  private static final double[] PITCHES = {1, 1.15, 0.87, 1.32, 0.76};

  private record Cost(double hours, double cpuSeconds) {}

  private WeekBench() {}

  /** The arguments are a rotation's folder, and how many times its audio to search. */
  public static void main(String[] arguments) throws Exception {
    Corpus corpus = new Corpus(Path.of(arguments[0]));
    Path scratch = Files.createTempDirectory(corpus.folder().toAbsolutePath().getParent(), "week");
    try {
      List<Path> files = new ArrayList<>(corpus.broadcasts());
      Cost small = measure(files, scratch.resolve("small"));
      for (int copy = 1;
          copy < Math.min(Integer.parseInt(arguments[1]), 2 * PITCHES.length);
          copy++) {
        String filter =
            "-af asetrate="
                + Math.round(Samples.RATE * PITCHES[copy / 2])
                + ",atempo="
                + 1 / PITCHES[copy / 2]
                + (copy % 2 == 1 ? ",areverse" : "")
                + " -ar "
                + Samples.RATE;
        for (Path file : corpus.broadcasts()) {
          files.add(Tools.ffmpeg(file, filter, scratch.resolve(copy + "-" + file.getFileName())));
        }
      }
      Cost large = measure(files, scratch.resolve("large"));
      System.out.printf(
          "%.1f times the audio took %.1f times the CPU%n",
          large.hours / small.hours, large.cpuSeconds / small.cpuSeconds);
      double emptyMb = heapMb(null);
      PastAudio past = new PastAudio(scratch.resolve("large"));
      double toWeek = WEEK_OF_50_CHANNELS_HOURS / large.hours / 1000;
      System.out.printf(
          "Without the candidates, 50 channels for 7 days take %.1f GB of heap and %.1f GB of disk%n",
          (heapMb(past) - emptyMb) * toWeek, past.diskBytes() / 1e6 * toWeek);
    } finally {
      Folders.deleteTree(scratch);
    }
  }

  private static Cost measure(List<Path> files, Path folder) throws Exception {
    double before = cpuSeconds();
    BatchDiscovery discovery = new BatchDiscovery(DiscoverySettings.DEFAULT, List.of(), folder);
    long ads = Recordings.search(discovery, files, null).stream().filter(Candidate::isSpot).count();
    double cpuSeconds = cpuSeconds() - before;
    double hours =
        files.stream().mapToLong(file -> file.toFile().length()).sum()
            / (2.0 * Samples.RATE * 3600);
    System.out.printf(
        "%.1f h, %d ads: %.0f s of CPU, %.0f MB of live heap, %.0f MB of clips%n",
        hours,
        ads,
        cpuSeconds,
        heapMb(discovery),
        FileUtils.sizeOfDirectory(folder.resolve("clips").toFile()) / 1e6);
    return new Cost(hours, cpuSeconds);
  }

  private static double heapMb(Object kept) {
    try {
      ManagementFactory.getMemoryMXBean().gc();
      return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed() / 1e6;
    } finally {
      Reference.reachabilityFence(kept);
    }
  }

  private static double cpuSeconds() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toMillis() / 1000.0;
  }
}
