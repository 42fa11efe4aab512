package io.spotwatch.audio.playlist;

import io.spotwatch.audio.Timeline;
import io.spotwatch.base.io.Messages;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reads an HLS media playlist. Like players, it passes over the tags that it has no use for. */
public final class HlsParser {
  /** Packagers write the offset as Z, +01:00, +0100 or +01, and some leave it out. */
  private static final DateTimeFormatter DATE =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .appendPattern("[XXX][XX][X]")
          .parseDefaulting(ChronoField.OFFSET_SECONDS, ZoneOffset.UTC.getTotalSeconds())
          .toFormatter(Locale.ROOT);

  private static final double LONGEST_SEGMENT_SECONDS = 24 * 3600;

  private final String base;
  private final List<Segment> segments = new ArrayList<>();
  private long number;
  private long targetMicros;
  private boolean hasEnded;
  private @Nullable Resource key;
  private @Nullable String iv;
  private @Nullable String unreadableEncryption;
  private Segment.@Nullable Content init;
  private long rangeEnd;

  // These are of the next segment alone.
  private long lengthMicros = -1;
  private @Nullable Long dateMicros;
  private @Nullable String range;
  private boolean isSpliced;
  private boolean isGap;

  private HlsParser(String base) {
    this.base = base;
  }

  /** Whether a text is an HLS playlist of either kind, and not a plain list of addresses. */
  public static boolean isHls(String text) {
    return text.contains("#EXT-X-");
  }

  /** {@code base} is the playlist's own address. */
  public static MediaPlaylist read(String text, String base) throws IOException {
    if (!isHls(text) || MasterPlaylist.isOne(text)) {
      throw new IOException("the playlist lists no segments");
    }
    HlsParser parser = new HlsParser(base);
    for (Tag tag : Tag.allIn(text)) {
      try {
        parser.add(tag);
      } catch (IllegalArgumentException malformed) {
        throw new IOException(
            "the playlist is malformed at " + Messages.quote(tag.name() + ":" + tag.value()),
            malformed);
      }
    }
    long longest = parser.segments.stream().mapToLong(Segment::lengthMicros).max().orElse(0);
    // Some servers state a target of a minute for segments of seconds.
    return new MediaPlaylist(
        parser.segments,
        longest == 0
            ? parser.targetMicros
            : Math.min(Math.max(longest, parser.targetMicros), 2 * longest),
        parser.hasEnded);
  }

  private void add(Tag tag) throws IOException {
    switch (tag.name()) {
      case "" -> addSegment(tag.value());
      case "#EXTINF" -> lengthMicros = micros(tag.value().split(",", 2)[0]);
      case "#EXT-X-TARGETDURATION" -> targetMicros = micros(tag.value());
      case "#EXT-X-MEDIA-SEQUENCE" -> number = Long.parseLong(tag.value());
      case "#EXT-X-PROGRAM-DATE-TIME" -> dateMicros = date(tag.value());
      case "#EXT-X-BYTERANGE" -> range = tag.value();
      case "#EXT-X-DISCONTINUITY" -> isSpliced = true;
      case "#EXT-X-GAP" -> isGap = true;
      case "#EXT-X-ENDLIST" -> hasEnded = true;
      case "#EXT-X-PLAYLIST-TYPE" -> hasEnded |= tag.value().equals("VOD");
      case "#EXT-X-KEY" -> useKey(tag.attributes());
      case "#EXT-X-MAP" -> {
        Map<String, String> map = tag.attributes();
        init = content(resource(required(map, "URI"), map.get("BYTERANGE"), 0));
      }
      default -> {}
    }
  }

  private void addSegment(String reference) throws IOException {
    if (lengthMicros < 0) {
      return;
    }
    if (key == null && unreadableEncryption != null) {
      throw new IOException(
          "it is encrypted with "
              + unreadableEncryption
              + ", and only AES-128 with an open key can be read; ask the station for another address");
    }
    Resource media = resource(reference, range, rangeEnd);
    segments.add(
        new Segment(
            number,
            number + 1,
            lengthMicros,
            dateMicros,
            isSpliced,
            isGap ? null : content(media),
            init));
    number++;
    rangeEnd = media.offset() + media.length();
    dateMicros = dateMicros == null ? null : dateMicros + lengthMicros;
    lengthMicros = -1;
    range = null;
    isSpliced = false;
    isGap = false;
  }

  /** A stream may offer its key in several formats, of which only "identity" is open to all. */
  private void useKey(Map<String, String> attributes) {
    String method = required(attributes, "METHOD");
    String format = attributes.getOrDefault("KEYFORMAT", "identity");
    boolean isOpen = format.equals("identity");
    if (isOpen) {
      key = method.equals("AES-128") ? Resource.whole(base, required(attributes, "URI")) : null;
      iv = attributes.get("IV");
    }
    unreadableEncryption = method.equals("NONE") ? null : isOpen ? method : "DRM";
  }

  private Segment.Content content(Resource resource) {
    if (key == null) {
      return Segment.Content.plain(resource);
    }
    String digits = iv == null ? HexFormat.of().toHexDigits(number) : iv.replaceFirst("^0[xX]", "");
    if (!digits.matches("\\p{XDigit}{1,32}")) {
      throw new IllegalArgumentException("not an IV");
    }
    return new Segment.Content(resource, key, "0".repeat(32 - digits.length()) + digits);
  }

  /** A range is its length, and after "@" its offset. */
  private Resource resource(String reference, @Nullable String range, long usualOffset) {
    if (range == null) {
      return Resource.whole(base, reference);
    }
    String[] parts = range.split("@", 2);
    long offset = parts.length == 1 ? usualOffset : Long.parseLong(parts[1]);
    long length = Long.parseLong(parts[0]);
    if (offset < 0 || length <= 0) {
      throw new IllegalArgumentException("not a range");
    }
    return new Resource(base, reference, offset, length);
  }

  private static String required(Map<String, String> attributes, String name) {
    if (!attributes.containsKey(name)) {
      throw new IllegalArgumentException("no " + name);
    }
    return Objects.requireNonNull(attributes.get(name));
  }

  private static long micros(String text) {
    double seconds = Double.parseDouble(text);
    if (!(seconds >= 0 && seconds <= LONGEST_SEGMENT_SECONDS)) {
      throw new IllegalArgumentException("not a length");
    }
    return Math.round(seconds * 1e6);
  }

  /** A date that cannot be read is no date, and the stream can be heard without it. */
  private static @Nullable Long date(String text) {
    try {
      return Timeline.micros(OffsetDateTime.parse(text.replace(' ', 'T'), DATE).toInstant());
    } catch (DateTimeException unreadable) {
      return null;
    }
  }
}
