package io.spotwatch.monitor.inspect;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.LoudnessMeter;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Scratch;
import io.spotwatch.support.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * The synthetic signals of EBU Tech 3341 for integrated loudness (1 to 6) and true peak (15 to 19),
 * from a file through a reel.
 */
public class LoudnessTest {
  private static final int RATE = 48_000;

  /** {@code parts} are pairs of seconds and dBFS. {@code channelsDb} is added to each channel. */
  record Case(
      int number,
      double expected,
      double hz,
      double degrees,
      List<Double> channelsDb,
      List<Double> parts) {
    static Case ofLoudness(int number, double lufs, Double... parts) {
      return new Case(number, lufs, 1000, 0, List.of(0.0, 0.0), List.of(parts));
    }

    static Case ofPeak(int number, double dbtp, int samplesInCycle, double degrees) {
      return new Case(
          number,
          dbtp,
          RATE / (double) samplesInCycle,
          degrees,
          List.of(0.0, 0.0),
          List.of(2.0, dbtp));
    }

    boolean isOfPeak() {
      return number >= 15;
    }
  }

  static List<Case> cases() {
    return List.of(
        Case.ofLoudness(1, -23, 20.0, -23.0),
        Case.ofLoudness(2, -33, 20.0, -33.0),
        Case.ofLoudness(3, -23, 10.0, -36.0, 60.0, -23.0, 10.0, -36.0),
        Case.ofLoudness(4, -23, 10.0, -72.0, 10.0, -36.0, 60.0, -23.0, 10.0, -36.0, 10.0, -72.0),
        Case.ofLoudness(5, -23, 20.0, -26.0, 20.1, -20.0, 20.0, -26.0),
        new Case(6, -23, 1000, 0, List.of(-28.0, -28.0, -24.0, -30.0, -30.0), List.of(20.0, 0.0)),
        Case.ofPeak(15, -6, 4, 0),
        Case.ofPeak(16, -6, 4, 45),
        Case.ofPeak(17, -6, 6, 60),
        Case.ofPeak(18, -6, 8, 67.5),
        Case.ofPeak(19, 3, 4, 45));
  }

  public static void main(String[] arguments) throws IOException {
    for (Case signal : cases()) {
      for (Backend backend : Backend.values()) {
        System.out.printf(
            "%2d %-9s %6.1f expected, %7.2f measured%n",
            signal.number, backend, signal.expected, measure(signal, backend));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("cases")
  void eachSignalReadsAsTheStandardSays(Case signal) throws IOException {
    assertThat(measure(signal, Backend.BUNDLED))
        .isCloseTo(signal.expected, within(signal.isOfPeak() ? 0.2 : 0.1));
  }

  @ParameterizedTest
  @EnumSource(Backend.class)
  void surroundInATransportStreamHasAllItsChannelsCountedAndItsNeighboursLeftOut(Backend backend)
      throws IOException {
    Path wav =
        save(
            new Case(
                6,
                -23,
                1000,
                0,
                List.of(-28.0, -28.0, -24.0, -10.0, -30.0, -30.0),
                List.of(2.0, 9.0, 5.0, 0.0, 2.0, 9.0)));
    Path stream = Tools.ffmpeg(wav, "-c:a ac3", wav.resolveSibling("surround.ts"));

    assertThat(read(backend, InputSelector.MIX, 2.05, 6.95, stream).integratedLufs())
        .isCloseTo(-23, within(0.1));
  }

  @ParameterizedTest
  @EnumSource(Backend.class)
  void aStationThatGoesOverToSurroundIsNotMixedDown(Backend backend) throws IOException {
    Path stereo = save(Case.ofLoudness(0, 0, 8.0, -40.0));
    Path surround =
        save(
            new Case(
                6,
                -23,
                1000,
                0,
                List.of(-28.0, -28.0, -24.0, -99.0, -30.0, -30.0),
                List.of(8.0, 0.0)));
    Path stream = Tools.ffmpeg(stereo, "-c:a ac3", stereo.resolveSibling("both.ac3"));
    Files.write(
        stream,
        Files.readAllBytes(Tools.ffmpeg(surround, "-c:a ac3", surround.resolveSibling("5.1.ac3"))),
        StandardOpenOption.APPEND);

    assertThat(read(backend, InputSelector.MIX, 9, 15, stream).integratedLufs())
        .isCloseTo(-23, within(0.1));
  }

  @ParameterizedTest
  @EnumSource(Backend.class)
  void anAiringAcrossTwoFilesIsMeasuredInBoth(Backend backend) throws IOException {
    Path quiet = save(Case.ofLoudness(0, 0, 3.0, -26.0));
    Path loud = save(Case.ofLoudness(0, 0, 3.0, -20.0));

    assertThat(read(backend, InputSelector.MIX, 1, 5, quiet, loud).integratedLufs())
        .isCloseTo(-22, within(0.15));
  }

  @ParameterizedTest
  @CsvSource({"low.mp3,-b:a 32k -ar 22050", "low.ts,-b:a 64k", "low.ogg,-q:a 1"})
  void soundOfFewBitsIsMeasuredToItsEnd(String name, String options) throws IOException {
    Path wav = save(Case.ofLoudness(0, 0, 9.0, -26.0, 1.0, -12.0, 30.0, -26.0));
    Path coded = Tools.ffmpeg(wav, options, wav.resolveSibling(name));

    // Such codecs overshoot at a step.
    assertThat(read(Backend.BUNDLED, InputSelector.MIX, 2, 11, coded).truePeakDbtp())
        .isBetween(-13.0, -10.0);
  }

  @ParameterizedTest
  @EnumSource(Backend.class)
  void aStationOnOneSideIsMeasuredAlone(Backend backend) throws IOException {
    Path wav = save(new Case(0, 0, 1000, 0, List.of(-6.0, -20.0), List.of(3.0, 0.0)));

    LoudnessMeter.Reading reading = read(backend, InputSelector.RIGHT, 0.5, 2.5, wav);

    assertThat(reading.integratedLufs()).isCloseTo(-23, within(0.1));
    assertThat(reading.truePeakDbtp()).isCloseTo(-20, within(0.1));
  }

  @ParameterizedTest
  @CsvSource({
    "EBU_R128,-23.54,-1,true",
    "EBU_R128,-22.4,-6,false",
    "EBU_R128,-23,-0.9,false",
    "EBU_R128,-23.6,-6,false",
    "ATSC_A85,-22,-2,true",
    "ATSC_A85,-24,-1.9,false",
    "ATSC_A85,-26.1,-9,false"
  })
  void eachStandardHasItsLimits(
      LoudnessStandard standard, double lufs, double dbtp, boolean passes) {
    assertThat(standard.judge(lufs, dbtp).pass()).isEqualTo(passes);
  }

  private static double measure(Case signal, Backend backend) throws IOException {
    double seconds =
        IntStream.range(0, signal.parts.size() / 2)
            .mapToDouble(part -> signal.parts.get(2 * part))
            .sum();
    LoudnessMeter.Reading reading =
        read(backend, InputSelector.MIX, 0.04, seconds - 0.04, save(signal));
    return signal.isOfPeak() ? reading.truePeakDbtp() : reading.integratedLufs();
  }

  private static LoudnessMeter.Reading read(
      Backend backend, InputSelector input, double fromSeconds, double toSeconds, Path... files)
      throws IOException {
    Path scratch = Scratch.folder();
    Reel reel = new Reel(new Reel.Settings(false, false, true, scratch, () -> true), false);
    long[] position = {0};
    try (Reel.Hold unused = reel.hold(0);
        AirFootage footage = new AirFootage(reel, backend.ffmpeg(), scratch)) {
      for (Path file : files) {
        try (AudioFile audio =
            AudioFile.open(file, FileOptions.DEFAULT, backend.ffmpeg(), warning -> {})) {
          audio.keepIn(reel.begin(input));
          audio.convert(
              reel.passingTo(
                  (samples, count) -> {
                    reel.written(position[0], count);
                    position[0] += count;
                  }));
        }
        Files.delete(file);
      }
      return footage.loudness(Samples.ofSeconds(fromSeconds), Samples.ofSeconds(toSeconds));
    }
  }

  private static Path save(Case signal) throws IOException {
    PcmFormat format = PcmFormat.s16(RATE, signal.channelsDb.size());
    ByteArrayOutputStream pcm = new ByteArrayOutputStream();
    long at = 0;
    for (int part = 0; part < signal.parts.size(); part += 2) {
      double db = signal.parts.get(part + 1);
      double[] peaks =
          signal.channelsDb.stream()
              .mapToDouble(own -> Short.MAX_VALUE * Math.pow(10, (db + own) / 20))
              .toArray();
      ByteBuffer frames =
          ByteBuffer.allocate((int) Math.round(RATE * signal.parts.get(part)) * format.frameBytes())
              .order(ByteOrder.LITTLE_ENDIAN);
      while (frames.hasRemaining()) {
        double wave =
            Math.sin(2 * Math.PI * signal.hz * at++ / RATE + Math.toRadians(signal.degrees));
        for (double peak : peaks) {
          frames.putShort((short) Math.round(peak * wave));
        }
      }
      pcm.writeBytes(frames.array());
    }
    Path file = Files.write(Scratch.folder().resolve("signal.wav"), Wav.header(format, pcm.size()));
    return Files.write(file, pcm.toByteArray(), StandardOpenOption.APPEND);
  }
}
