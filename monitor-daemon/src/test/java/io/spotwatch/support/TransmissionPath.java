package io.spotwatch.support;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import org.jtransforms.fft.DoubleFFT_1D;

/**
 * What happens to audio on its way to a monitor.
 *
 * @param lowHz nothing passes below this, or above {@code highHz}
 * @param tiltDb for each octave
 * @param echoGain of one reflection, {@code echoSeconds} late, which makes a comb
 * @param reverbDb the tail of a room against the direct sound
 * @param noiseDb white noise against the signal
 */
public record TransmissionPath(
    double lowHz,
    double highHz,
    double tiltDb,
    double resonanceHz,
    double resonanceDb,
    double echoSeconds,
    double echoGain,
    double reverbDb,
    double noiseDb) {

  private static final double REVERB_SECONDS = 0.4;

  public static TransmissionPath band(double lowHz, double highHz) {
    return new TransmissionPath(lowHz, highHz, 0, 1000, 0, 0, 0, -120, -60);
  }

  /** Any path that keeps 600 to 2,000 Hz. */
  public static TransmissionPath random(long seed) {
    Random random = new Random(seed);
    return new TransmissionPath(
        random.nextDouble(30, 600),
        random.nextDouble(2000, 7000),
        random.nextDouble(-6, 6),
        random.nextDouble(150, 3000),
        random.nextDouble(-15, 15),
        random.nextDouble(0.001, 0.02),
        random.nextDouble(0, 0.6),
        random.nextDouble(-40, -10),
        random.nextDouble(-50, -15));
  }

  /** The sound as it arrives, at -24 dBFS. */
  public Sound carry(Sound sound) {
    short[] samples = sound.toSamples();
    int size = 2 * Integer.highestOneBit(samples.length + Samples.RATE);
    DoubleFFT_1D fft = new DoubleFFT_1D(size);
    double[] signal = new double[size];
    for (int i = 0; i < samples.length; i++) {
      signal[i] = samples[i];
    }
    double[] response = impulseResponse(size);
    fft.realForward(signal);
    fft.realForward(response);
    signal[0] = 0;
    signal[1] = 0;
    for (int bin = 1; bin < size / 2; bin++) {
      double gain = gain((double) bin * Samples.RATE / size);
      double real = signal[2 * bin];
      double imaginary = signal[2 * bin + 1];
      signal[2 * bin] = gain * (real * response[2 * bin] - imaginary * response[2 * bin + 1]);
      signal[2 * bin + 1] = gain * (real * response[2 * bin + 1] + imaginary * response[2 * bin]);
    }
    fft.realInverse(signal, true);
    double squares = 0;
    for (double sample : signal) {
      squares += sample * sample;
    }
    double level = Math.sqrt(squares / samples.length);
    Random random = new Random(1);
    double noise = amplitude(noiseDb);
    DoubleUnaryOperator wave =
        time -> signal[(int) Samples.ofSeconds(time)] / level + noise * random.nextGaussian();
    return Sound.of(sound.seconds(), wave).louder(-24);
  }

  private double gain(double hertz) {
    double octaves = Math.log(hertz / resonanceHz) / Math.log(2);
    double decibels = tiltDb * octaves + resonanceDb * Math.exp(-8 * octaves * octaves);
    return hertz < lowHz || hertz > highHz ? 0 : amplitude(decibels);
  }

  private double[] impulseResponse(int size) {
    double[] response = new double[size];
    int length = (int) Samples.ofSeconds(REVERB_SECONDS);
    Random random = new Random(2);
    for (int i = 1; i < length; i++) {
      // The tail falls by 60 dB, and so holds the energy of a fourteenth of its length.
      response[i] =
          random.nextGaussian()
              * amplitude(reverbDb - 60.0 * i / length)
              / Math.sqrt(length / 14.0);
    }
    response[0] = 1;
    response[(int) Samples.ofSeconds(echoSeconds)] += echoGain;
    return response;
  }

  private static double amplitude(double decibels) {
    return Math.pow(10, decibels / 20);
  }
}
