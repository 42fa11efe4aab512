package io.spotwatch.source;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.Line;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.Mixer;
import javax.sound.sampled.TargetDataLine;
import org.jspecify.annotations.Nullable;

/** A capture device, through Java Sound. Its two sides can be two channels. */
public final class SoundCardSource extends LiveSource {
  public static final String DEFAULT_DEVICE = "default";

  private static final List<Integer> RATES = List.of(48_000, 44_100, 32_000, 16_000);
  private static final int BUFFER_SECONDS = 2;

  /** A device that can record. */
  public record Device(String name, String description) {}

  private final String device;
  private final List<Integer> rates;
  private final boolean needsStereo;

  /** Opens {@code device} at {@code sampleRate}, or if that is null, at the best rate it offers. */
  public SoundCardSource(
      String device,
      @Nullable Integer sampleRate,
      Map<AudioInput, InputSelector> inputs,
      Clock clock) {
    super(inputs, Duration.ofSeconds(3), clock);
    this.device = device;
    rates = sampleRate == null ? RATES : List.of(sampleRate);
    needsStereo = inputs.containsValue(InputSelector.RIGHT);
  }

  public static List<Device> devices() {
    return recorders().stream()
        .map(mixer -> new Device(mixer.getName(), mixer.getDescription()))
        .toList();
  }

  @Override
  Duration stallTimeout() {
    return Duration.ofSeconds(5);
  }

  @Override
  Connection connect() throws IOException {
    Mixer.Info mixer = find();
    String refusal = "";
    for (int channels : needsStereo ? List.of(2) : List.of(2, 1)) {
      for (int rate : rates) {
        PcmFormat format = PcmFormat.s16(rate, channels);
        try {
          AudioFormat wanted = new AudioFormat(rate, 16, channels, true, false);
          TargetDataLine line = AudioSystem.getTargetDataLine(wanted, mixer);
          line.open(wanted, BUFFER_SECONDS * rate * format.frameBytes());
          line.start();
          return new OpenLine(format, line);
        } catch (LineUnavailableException | IllegalArgumentException refused) {
          refusal = String.valueOf(refused.getMessage());
        }
      }
    }
    throw new IOException(
        "the sound card \""
            + mixer.getName()
            + "\" cannot be opened ("
            + refusal
            + "); check that no other program holds it");
  }

  /** Names embed the card's index, which changes when it is replugged, so a part is enough. */
  private Mixer.Info find() throws IOException {
    List<Mixer.Info> all = recorders();
    String part = device.equals(DEFAULT_DEVICE) ? "[default]" : device.toLowerCase(Locale.ROOT);
    List<Mixer.Info> matches =
        all.stream().filter(mixer -> mixer.getName().equals(device)).toList();
    if (matches.isEmpty()) {
      matches =
          all.stream()
              .filter(mixer -> mixer.getName().toLowerCase(Locale.ROOT).contains(part))
              .toList();
    }
    if (matches.isEmpty()
        && device.equals(DEFAULT_DEVICE)
        && !"Linux".equals(System.getProperty("os.name"))) {
      matches = all.stream().limit(1).toList();
    }
    if (matches.size() != 1) {
      throw new IOException(
          (matches.isEmpty() ? "there is no sound card \"" : "several sound cards match \"")
              + device
              + "\"; `spotwatch devices` lists their names");
    }
    return matches.get(0);
  }

  private static List<Mixer.Info> recorders() {
    return Stream.of(AudioSystem.getMixerInfo())
        .filter(
            mixer ->
                AudioSystem.getMixer(mixer).isLineSupported(new Line.Info(TargetDataLine.class)))
        .toList();
  }

  private record OpenLine(PcmFormat format, TargetDataLine line) implements Connection {
    @Override
    public int read(byte[] buffer) throws IOException {
      // A failing driver can report success and leave the buffer as it was.
      Arrays.fill(buffer, (byte) 0);
      int count = line.read(buffer, 0, buffer.length);
      if (count <= 0) {
        throw new IOException("the sound card stopped delivering; check that it is plugged in");
      }
      return count;
    }

    @Override
    public void close() {
      line.close();
    }
  }
}
