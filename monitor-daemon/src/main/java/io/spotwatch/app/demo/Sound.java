package io.spotwatch.app.demo;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import java.io.IOException;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;

/** Synthetic audio, and the few edits that a station makes to it. Immutable. */
public final class Sound {
  private static final double USUAL_DBFS = -20;

  private final float[] samples;

  private Sound(float[] samples) {
    this.samples = samples;
  }

  public static Sound music(long seed, double seconds) {
    return new Sound(Band.play(seed, seconds)).atLevel(USUAL_DBFS);
  }

  public static Sound speech(long seed, double seconds) {
    return new Sound(Announcer.talk(seed, seconds)).atLevel(USUAL_DBFS);
  }

  /** An announcer over a music bed. */
  public static Sound ad(long seed, double seconds) {
    return speech(seed, seconds).plus(music(seed, seconds).louder(-8));
  }

  /** A sound from a function of time in seconds, with full scale at 1. */
  public static Sound of(double seconds, DoubleUnaryOperator wave) {
    float[] samples = new float[(int) Samples.ofSeconds(seconds)];
    for (int i = 0; i < samples.length; i++) {
      samples[i] = (float) wave.applyAsDouble(Samples.toSeconds(i));
    }
    return new Sound(samples);
  }

  public static Sound silence(double seconds) {
    return of(seconds, time -> 0);
  }

  public static Sound join(List<Sound> parts) {
    FloatBuffer joined =
        FloatBuffer.allocate(parts.stream().mapToInt(part -> part.samples.length).sum());
    parts.forEach(part -> joined.put(part.samples));
    return new Sound(joined.array());
  }

  public Sound then(Sound... next) {
    return join(Stream.concat(Stream.of(this), Stream.of(next)).toList());
  }

  /** Mixes in another sound, as far as this one lasts. */
  public Sound plus(Sound other) {
    float[] sum = samples.clone();
    for (int i = 0; i < Math.min(sum.length, other.samples.length); i++) {
      sum[i] += other.samples[i];
    }
    return new Sound(sum);
  }

  public Sound cut(double fromSeconds, double toSeconds) {
    return new Sound(
        Arrays.copyOfRange(
            samples, (int) Samples.ofSeconds(fromSeconds), (int) Samples.ofSeconds(toSeconds)));
  }

  public Sound louder(double decibels) {
    float gain = (float) Math.pow(10, decibels / 20);
    float[] scaled = samples.clone();
    for (int i = 0; i < scaled.length; i++) {
      scaled[i] *= gain;
    }
    return new Sound(scaled);
  }

  /** Played faster, like a tape, so that the pitch rises too. */
  public Sound faster(double speed) {
    return of(
        seconds() / speed,
        time -> {
          double position = Math.min(samples.length - 1.001, time * speed * Samples.RATE);
          int before = (int) position;
          return samples[before] + (samples[before + 1] - samples[before]) * (position - before);
        });
  }

  public double seconds() {
    return Samples.toSeconds(samples.length);
  }

  public short[] toSamples() {
    short[] rounded = new short[samples.length];
    for (int i = 0; i < rounded.length; i++) {
      rounded[i] = (short) Math.round(Math.max(-1, Math.min(1, samples[i])) * Short.MAX_VALUE);
    }
    return rounded;
  }

  /** As 16-bit little-endian PCM. */
  public byte[] toBytes() {
    return Samples.toBytes(toSamples(), 0, samples.length);
  }

  /** Writes a WAV file, and the folders that it needs. */
  public Path save(Path file) throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    return Files.write(file, Wav.toBytes(toSamples()));
  }

  private Sound atLevel(double dbfs) {
    double squares = 1e-9;
    for (float sample : samples) {
      squares += sample * sample;
    }
    return louder(dbfs - 10 * Math.log10(squares / samples.length));
  }
}
