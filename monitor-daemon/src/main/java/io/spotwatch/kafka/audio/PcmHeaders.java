package io.spotwatch.kafka.audio;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.kafka.client.Clients;
import java.util.OptionalLong;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Headers;

/**
 * A PCM record's headers, which override its channel's configuration.
 *
 * @param spooled whether its producer keeps audio through an outage, so that silence on the topic
 *     does not mean that the audio has ended
 */
public record PcmHeaders(
    PcmFormat format,
    OptionalLong captureMicros,
    OptionalLong sequence,
    boolean spooled,
    AudioCodec codec) {
  private static final String SAMPLE_RATE = "sampleRate";
  private static final String CHANNELS = "channels";
  private static final String CAPTURE_TIME = "captureTime";
  private static final String SEQUENCE = "sequence";
  private static final String CODEC = "codec";
  private static final String SPOOLED = "spooled";

  /** 1973 to 2200: a time in seconds or microseconds falls outside. */
  private static final long EARLIEST_MILLIS = 100_000_000_000L;

  private static final long LATEST_MILLIS = 7_258_118_400_000L;

  public PcmHeaders(
      PcmFormat format, OptionalLong captureMicros, OptionalLong sequence, boolean spooled) {
    this(format, captureMicros, sequence, spooled, AudioCodec.PCM);
  }

  /**
   * Reads a record's headers.
   *
   * @throws IllegalArgumentException if one makes no sense
   */
  static PcmHeaders parse(Headers headers, PcmFormat configured) {
    long rate = number(headers, SAMPLE_RATE, 1, Integer.MAX_VALUE).orElse(configured.sampleRate());
    long channels = number(headers, CHANNELS, 1, Integer.MAX_VALUE).orElse(configured.channels());
    OptionalLong millis = number(headers, CAPTURE_TIME, EARLIEST_MILLIS, LATEST_MILLIS);
    return new PcmHeaders(
        PcmFormat.s16((int) rate, (int) channels),
        millis.isPresent() ? OptionalLong.of(millis.getAsLong() * 1000) : millis,
        number(headers, SEQUENCE, 0, Long.MAX_VALUE),
        "true".equals(Clients.header(headers, SPOOLED)),
        AudioCodec.named(Clients.header(headers, CODEC)));
  }

  /** These headers for the record's audio once it is decoded. */
  PcmHeaders decodedTo(PcmFormat decoded) {
    return new PcmHeaders(decoded, captureMicros, sequence, spooled);
  }

  /** A record that carries these headers. For Opus, the audio must be in the internal format. */
  public ProducerRecord<String, byte[]> toRecord(String topic, String channel, byte[] pcm) {
    ProducerRecord<String, byte[]> record = new ProducerRecord<>(topic, channel, codec.encode(pcm));
    Clients.addHeader(record.headers(), SAMPLE_RATE, format.sampleRate());
    Clients.addHeader(record.headers(), CHANNELS, format.channels());
    captureMicros.ifPresent(
        micros ->
            Clients.addHeader(record.headers(), CAPTURE_TIME, Math.floorDiv(micros + 500, 1000)));
    sequence.ifPresent(number -> Clients.addHeader(record.headers(), SEQUENCE, number));
    if (codec == AudioCodec.OPUS) {
      Clients.addHeader(record.headers(), CODEC, "opus");
    }
    if (spooled) {
      Clients.addHeader(record.headers(), SPOOLED, true);
    }
    return record;
  }

  private static OptionalLong number(Headers headers, String name, long least, long most) {
    String text = Clients.header(headers, name);
    if (text == null) {
      return OptionalLong.empty();
    }
    try {
      // Some producers print every number with a fraction.
      int point = text.indexOf('.');
      long value =
          Long.parseLong(
              (point > 0 && text.strip().matches("\\d+\\.\\d*") ? text.substring(0, point) : text)
                  .strip());
      if (value >= least && value <= most) {
        return OptionalLong.of(value);
      }
    } catch (NumberFormatException notANumber) {
      // Reported below, like a number out of range.
    }
    throw new IllegalArgumentException(
        "the "
            + name
            + " header must be a decimal number from "
            + least
            + " to "
            + most
            + ", as text");
  }
}
