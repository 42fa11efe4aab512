package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.FfmpegProcess;
import io.spotwatch.audio.ffmpeg.FfmpegProgram;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Template;
import io.spotwatch.match.engine.Matcher;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The programs that tests run beside the product. */
public final class Tools {
  public static final Ffmpeg FFMPEG = new Ffmpeg(null);

  private static final Random PORTS = new Random();
  private static final Set<Integer> TAKEN = ConcurrentHashMap.newKeySet();

  private Tools() {}

  /** The system's ffmpeg, which makes the tests' media. */
  public static FfmpegProgram program() {
    need("ffmpeg", "ffmpeg");
    return FfmpegProgram.onPath("ffmpeg").orElseThrow();
  }

  /** Finds a program. Without it, a test is skipped on a user's machine and fails in CI. */
  public static Path need(String program, String debianPackage) {
    return need(program, Stream.of(Path.of("/usr/sbin")), "install the package " + debianPackage);
  }

  /** Finds a program on the path, or else among some other places. */
  public static Path need(String program, Stream<Path> elsewhere, String remedy) {
    Optional<Path> found =
        Stream.concat(
                Pattern.compile(":").splitAsStream(System.getenv("PATH")).map(Path::of), elsewhere)
            .map(folder -> folder.resolve(program))
            .filter(Files::isExecutable)
            .findFirst();
    assume(found.isPresent(), program + " is missing; " + remedy);
    return found.orElseThrow();
  }

  /**
   * A port of the loopback address that is free, and that the system does not hand out by itself.
   */
  public static int freePort() {
    while (true) {
      try (ServerSocket probe =
          new ServerSocket(
              20_000 + PORTS.nextInt(12_000), 1, java.net.InetAddress.getLoopbackAddress())) {
        if (TAKEN.add(probe.getLocalPort())) {
          return probe.getLocalPort();
        }
      } catch (IOException inUse) {
        // Another is tried.
      }
    }
  }

  public static void assume(boolean holds, String whatIsMissing) {
    if (System.getenv("CI") != null) {
      assertThat(holds).as(whatIsMissing).isTrue();
    } else if (!holds) {
      SkippedTests.add(whatIsMissing);
      org.junit.jupiter.api.Assumptions.abort(whatIsMissing);
    }
  }

  /** Converts a file. {@code options} are separated by spaces. */
  public static Path ffmpeg(Path in, String options, Path out) throws IOException {
    Files.createDirectories(out.toAbsolutePath().getParent());
    List<String> arguments = new ArrayList<>(List.of("-y", "-i", "file:" + in));
    Pattern.compile(" ")
        .splitAsStream(options)
        .filter(word -> !word.isEmpty())
        .forEach(arguments::add);
    arguments.add("file:" + out);
    try (FfmpegProcess process = program().start(arguments)) {
      assertThat(process.succeeded(Duration.ofMinutes(2))).as(process.firstComplaint()).isTrue();
    }
    return out;
  }

  /** Runs a program to its successful end and returns all that it printed. */
  public static String run(Object... command) throws IOException, InterruptedException {
    Process process =
        new ProcessBuilder(Stream.of(command).map(Object::toString).toList())
            .redirectErrorStream(true)
            .start();
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  /**
   * The start, in seconds, at which a whole sound lies in an audio file; fails if it is not there.
   */
  public static double locate(Sound sound, Path file) {
    Template template = Studio.template("wanted", sound.toSamples());
    List<Airing> airings =
        Matcher.findAll(
            new Catalog(List.of(template), MatcherSettings.DEFAULT),
            Profile.LINE,
            AudioFile.readAll(file, FFMPEG, Duration.ofHours(1), Duration.ZERO));
    assertThat(airings).as("the whole sound in " + file).singleElement().matches(Airing::complete);
    return Samples.toSeconds(airings.get(0).startSample());
  }
}
