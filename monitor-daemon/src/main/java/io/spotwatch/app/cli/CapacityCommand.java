package io.spotwatch.app.cli;

import com.google.errorprone.annotations.FormatMethod;
import io.spotwatch.app.cli.support.ConfigOption;
import io.spotwatch.app.cli.support.HostProbe;
import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.match.sizing.Equations;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "capacity",
    header = "Measures how many channels and templates this host holds.",
    description =
        "Times the matcher with the configured library, then applies the equations of Zheng and Han for the window length"
            + " and the trigger's lag. It takes about 15 seconds; run it on an idle host.",
    sortOptions = false)
final class CapacityCommand implements Callable<Integer> {
  /** The rest of a core goes to bursts, replays and the garbage collector. */
  private static final double USABLE_SHARE = 0.7;

  /**
   * Receiving, evidence and storage at 20 airings an hour, in cores of an older CPU, so that it
   * errs on the safe side.
   */
  private static final double OVERHEAD_PER_CHANNEL = 0.0008;

  /** The same for a station at 128 kbit/s, which is also fetched and decoded. */
  private static final double OVERHEAD_PER_STREAM = 0.0036;

  private static final double NATIVE_MB_PER_STREAM = 1.8;

  private static final double BASE_BYTES = 100e6;

  /** A fingerprint and its postings; while the library is being replaced there are two indexes. */
  private static final double BYTES_PER_TEMPLATE_SECOND = 2750 + 2 * 1300;

  @Mixin private ConfigOption configOption;

  @Option(
      names = "--segment-recall",
      paramLabel = "SHARE",
      description =
          "The chance that a segment on air gets a hit. Default: 0.952, the paper's figure.")
  private double segmentRecall = 0.952;

  @Option(
      names = "--hit-rate",
      paramLabel = "SHARE",
      description = "The wanted chance that a window has a hit. Default: 0.999.")
  private double hitRate = 0.999;

  @Override
  public Integer call() {
    if (!(segmentRecall > 0 && segmentRecall < 1 && hitRate > 0 && hitRate < 1)) {
      throw new InputException(
          "--segment-recall and --hit-rate must lie between 0 and 1, like 0.95");
    }
    Config config = configOption.load();
    TemplateFolder folder = config.libraryInUse();
    Library library = folder.load();
    library.requireTemplates(folder.path());
    System.err.println("Measuring...");
    HostProbe probe = new HostProbe(library, new Ffmpeg(config.ffmpeg()));
    int cores = Math.min(config.monitor().workers(), Runtime.getRuntime().availableProcessors());
    double librarySeconds =
        library.entries().stream().mapToDouble(entry -> entry.template().seconds()).sum();
    print(
        "Host: %d cores, %d MB of heap. Library: %d templates, %.1f min, %s spotter.%n",
        cores,
        Runtime.getRuntime().maxMemory() >> 20,
        library.entries().size(),
        librarySeconds / 60,
        config.matcher().spotter());
    printMeasured(config, probe, cores, librarySeconds, library.entries().size());
    printEquations(
        config,
        (long) (probe.segmentsAtOnce() * cores * USABLE_SHARE),
        library.entries().size(),
        Duration.ofMillis((long) (1000 * librarySeconds / library.entries().size())));
    return ExitStatus.DONE;
  }

  private static void printMeasured(
      Config config, HostProbe probe, int cores, double librarySeconds, int templates) {
    double heapBytes = Runtime.getRuntime().maxMemory() * 0.85 - BASE_BYTES;
    double channelBytes = 2.0 * Samples.of(config.monitor().buffer()) + 400e3;
    long channelsByHeap =
        (long) Math.max(0, (heapBytes - librarySeconds * BYTES_PER_TEMPLATE_SECOND) / channelBytes);
    Map<Profile, PcmFormat> formats = new EnumMap<>(Profile.class);
    config
        .channels()
        .forEach(
            channel ->
                formats.merge(
                    channel.profile(),
                    formatOf(channel),
                    (a, b) -> a.sampleRate() >= b.sampleRate() ? a : b));
    if (formats.isEmpty()) {
      formats.put(Profile.LINE, Samples.FORMAT);
    }
    double streamShare =
        config.channels().stream()
            .mapToInt(channel -> channel.origin() instanceof ChannelConfig.Url ? 1 : 0)
            .average()
            .orElse(0);
    double overheadCores =
        streamShare * OVERHEAD_PER_STREAM + (1 - streamShare) * OVERHEAD_PER_CHANNEL;
    formats.forEach(
        (profile, format) -> {
          double speed = probe.timesRealTime(profile, format);
          long channelsByCpu = (long) (cores * USABLE_SHARE / (1 / speed + overheadCores));
          print(
              "Channels that fit (%s, %d Hz): %d",
              profile.name().toLowerCase(Locale.ROOT),
              format.sampleRate(),
              Math.min(channelsByCpu, channelsByHeap));
          print(
              "  One core matches %.0f x real time. The cores hold %d channels and the heap %d.",
              speed, channelsByCpu, channelsByHeap);
        });
    print(
        "  Receiving and evidence are not timed. They are taken to need %.4f cores a channel, as on a slow host.",
        overheadCores);
    if (streamShare > 0) {
      print(
          "  %.0f %% are taken to be network streams at 128 kbit/s, each with %.1f MB outside the heap.",
          100 * streamShare, NATIVE_MB_PER_STREAM);
    }
    if (config.channels().stream()
        .anyMatch(channel -> channel.origin() instanceof ChannelConfig.Topic)) {
      print("  Audio from Kafka is taken to be PCM. Decoding Opus is not counted.");
    }
    long templatesByHeap =
        (long)
            ((heapBytes - config.channels().size() * channelBytes)
                / BYTES_PER_TEMPLATE_SECOND
                / (librarySeconds / templates));
    print(
        "Templates that the heap holds beside %d channels: %d%n",
        config.channels().size(),
        Math.max(0, Math.min(TemplateFolder.MAX_TEMPLATES, templatesByHeap)));
  }

  private void printEquations(
      Config config, long segmentsAtOnce, int templates, Duration meanLength) {
    MatcherSettings matcher = config.matcher();
    Equations equations = new Equations(matcher, segmentRecall);
    long perChannel = segmentsAtOnce / Math.max(1, config.channels().size());
    print(
        "With no index, this host searches %d segments at once, %d for each channel:",
        segmentsAtOnce, perChannel);
    print(
        "  Templates with a window of %d (equation 16): %d",
        matcher.window(), equations.templatesFor(perChannel));
    print(
        "  Longest window for %d templates (equation 17): %d",
        templates, Equations.longestWindow(perChannel, templates));
    print("  These bound the mfcc spotter. With an index, only the windows that are open count.%n");
    print("If %.1f %% of segments get a hit:", 100 * segmentRecall);
    print(
        "  Window length for a hit rate of %s (equation 5): %d",
        hitRate, equations.windowFor(hitRate));
    print("  Hit rate of the configured window (equation 4): %.7f", equations.windowHitRate());
    print(
        "  Chance that a %d s ad triggers on %d of %d (equation 8): %.7f",
        meanLength.toSeconds(), matcher.m(), matcher.n(), equations.triggerChance(meanLength));
    print(
        "  Expected trigger lag (equations 6 to 15): %.2f s; a clear signal triggers up to one interval sooner",
        equations.expectedLagSeconds(meanLength));
  }

  private static PcmFormat formatOf(ChannelConfig channel) {
    if (channel.origin() instanceof ChannelConfig.SoundCard card) {
      return PcmFormat.s16(Objects.requireNonNullElse(card.sampleRate(), 48_000), 2);
    }
    return channel.origin() instanceof ChannelConfig.Topic topic
        ? topic.input().format()
        : PcmFormat.s16(Samples.RATE, 2);
  }

  @FormatMethod
  private static void print(String pattern, Object... values) {
    System.out.println(String.format(Locale.ROOT, pattern, values));
  }
}
