package io.spotwatch.ingest.live;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.PacketSink;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import java.io.IOException;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IntSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import javax.sound.sampled.AudioFormat;
import javax.sound.sampled.AudioSystem;
import javax.sound.sampled.DataLine;
import javax.sound.sampled.Line;
import javax.sound.sampled.LineUnavailableException;
import javax.sound.sampled.Mixer;
import javax.sound.sampled.TargetDataLine;
import org.jspecify.annotations.Nullable;

/** A capture device, through Java Sound. Each of its inputs can be a channel. */
public final class SoundCardSource extends LiveSource {
  public static final String DEFAULT_DEVICE = "default";

  private static final List<Integer> RATES = List.of(48_000, 44_100, 32_000, 16_000);
  private static final int BUFFER_SECONDS = 2;
  private static final Duration JITTER = Duration.ofSeconds(3);
  private static final Duration STALL_TIMEOUT = Duration.ofSeconds(5);

  /** A device that can record. {@code inputs} is 0 if it does not say. */
  public record Device(String name, String description, int inputs) {}

  /** One channel's share of the card. */
  private record Side(InputSelector input, LiveFeed feed, ArrivalWriter writer) {
    static Side of(AudioInput channel, InputSelector input, Clock clock) {
      LiveFeed feed = new LiveFeed(channel, clock);
      return new Side(input, feed, new ArrivalWriter(feed, JITTER, false, clock));
    }
  }

  private final List<Side> sides;
  private final String device;
  private final List<Integer> rates;
  private final @Nullable Integer channels;
  private final int inputsNeeded;

  /**
   * Opens {@code device} with a rate and a number of inputs. Null takes the best that it offers.
   */
  public SoundCardSource(
      String device,
      @Nullable Integer sampleRate,
      @Nullable Integer channels,
      Map<AudioInput, InputSelector> inputs,
      Clock clock) {
    this(
        device,
        sampleRate,
        channels,
        clock,
        inputs.entrySet().stream()
            .map(one -> Side.of(one.getKey(), one.getValue(), clock))
            .toList());
  }

  private SoundCardSource(
      String device,
      @Nullable Integer sampleRate,
      @Nullable Integer channels,
      Clock clock,
      List<Side> sides) {
    super(sides.stream().map(Side::feed).toList(), clock);
    this.sides = sides;
    this.device = device;
    rates = sampleRate == null ? RATES : List.of(sampleRate);
    this.channels = channels;
    inputsNeeded = sides.stream().mapToInt(side -> side.input.first()).max().orElse(0) + 1;
  }

  public static List<Device> devices() {
    return recorders().stream()
        .map(mixer -> new Device(mixer.getName(), mixer.getDescription(), inputsOf(mixer)))
        .toList();
  }

  @Override
  Connection connect(int failures) throws IOException {
    Mixer.Info mixer = find();
    String refusal = "";
    for (int count : channelCounts(mixer)) {
      for (int rate : rates) {
        PcmFormat format = PcmFormat.s16(rate, count);
        try {
          AudioFormat wanted = new AudioFormat(rate, 16, count, true, false);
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

  /** How many inputs to ask for, best first. */
  private List<Integer> channelCounts(Mixer.Info mixer) throws IOException {
    if (channels != null || inputsNeeded <= 2) {
      return channels != null ? List.of(channels) : inputsNeeded == 2 ? List.of(2) : List.of(2, 1);
    }
    int offered = inputsOf(mixer);
    if (offered > 0 && offered < inputsNeeded) {
      throw new IOException(
          "the sound card \""
              + mixer.getName()
              + "\" has "
              + offered
              + " inputs, so there is no input "
              + inputsNeeded);
    }
    // Asked for fewer than it has, a sound server mixes the rest into them.
    return offered > 0 ? List.of(offered) : List.of((inputsNeeded + 7) / 8 * 8, inputsNeeded);
  }

  /** 0 for a virtual device, which offers to convert to any number. */
  private static int inputsOf(Mixer.Info mixer) {
    IntSummaryStatistics counts =
        Stream.of(
                AudioSystem.getMixer(mixer).getTargetLineInfo(new Line.Info(TargetDataLine.class)))
            .flatMap(line -> Stream.of(((DataLine.Info) line).getFormats()))
            .mapToInt(AudioFormat::getChannels)
            .summaryStatistics();
    boolean isVirtual = mixer.getName().endsWith("[default]") && counts.getMax() >= 32;
    return isVirtual || counts.getMin() < 1 || counts.getCount() == 0 ? 0 : counts.getMax();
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

  private final class OpenLine implements Connection {
    private final PcmFormat format;
    private final TargetDataLine line;
    private final byte[] buffer;
    private final List<PcmConverter> converters = new ArrayList<>();
    private final List<PacketSink> reels = new ArrayList<>();

    OpenLine(PcmFormat format, TargetDataLine line) {
      this.format = format;
      this.line = line;
      buffer = new byte[format.sampleRate() / 10 * format.frameBytes()];
    }

    @Override
    public void read() throws IOException {
      for (Side side : sides.subList(converters.size(), sides.size())) {
        side.input.requireIn(format);
        side.writer.connected();
        Reel reel = side.feed.feed().reel();
        reels.add(reel.begin(side.input));
        converters.add(new PcmConverter(format, side.input, reel.passingTo(side.writer)));
      }
      // A failing driver can report success and leave the buffer as it was.
      Arrays.fill(buffer, (byte) 0);
      int count = line.read(buffer, 0, buffer.length);
      if (count <= 0) {
        throw new IOException("the sound card stopped delivering; check that it is plugged in");
      }
      reels.forEach(reel -> reel.samples(format, buffer, count));
      converters.forEach(converter -> converter.write(buffer, 0, count));
    }

    @Override
    public Duration patience() {
      return STALL_TIMEOUT;
    }

    @Override
    public void close() {
      line.close();
    }

    @Override
    public void finish() {
      sides.forEach(side -> side.writer.finish());
    }
  }
}
