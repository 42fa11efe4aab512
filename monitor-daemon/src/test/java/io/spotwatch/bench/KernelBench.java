package io.spotwatch.bench;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Template;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.feature.BinaryAreas;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.support.Studio;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** The stages of the audio path, each in microseconds for one second of audio. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MICROSECONDS)
@OperationsPerInvocation(KernelBench.SECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@Fork(value = 1, jvmArgsAppend = "--add-exports=java.base/jdk.internal.module=ALL-UNNAMED")
public class KernelBench {
  static final int SECONDS = 60;

  private final short[] programme = Sound.ad(0, SECONDS).toSamples();
  private final byte[] stereo = Sound.ad(0, 6 * SECONDS).toBytes();
  private final BinaryAreas areas = new BinaryAreas(1);
  private PcmConverter converter;
  private Spectrum spectrum;
  private Spectrum withAreas;
  private Matcher matcher;

  @Setup
  public void prepare(Blackhole sink) {
    converter =
        new PcmConverter(
            PcmFormat.s16(48_000, 2), InputSelector.MIX, (samples, count) -> sink.consume(samples));
    spectrum = new Spectrum(sink::consume);
    withAreas = new Spectrum(frame -> sink.consume(areas.next(frame)));
    List<Template> templates =
        IntStream.rangeClosed(1, 300)
            .parallel()
            .mapToObj(seed -> Studio.template("ad" + seed, Sound.ad(seed, 15).toSamples()))
            .toList();
    matcher =
        new Matcher(
            new Catalog(templates, MatcherSettings.DEFAULT), Profile.LINE, 0, sink::consume);
  }

  @Benchmark
  public void convert48kStereo() {
    converter.write(stereo, 0, stereo.length);
  }

  @Benchmark
  public void spectrum() {
    spectrum.accept(programme, programme.length);
  }

  @Benchmark
  public void spectrumAndAreas() {
    withAreas.accept(programme, programme.length);
  }

  @Benchmark
  @Fork(value = 1, jvmArgsAppend = "-Dspotwatch.vectors=false")
  public void spectrumAndAreasWithoutVectors() {
    withAreas.accept(programme, programme.length);
  }

  @Benchmark
  public void wholeMatcher() {
    matcher.accept(programme, programme.length);
  }
}
