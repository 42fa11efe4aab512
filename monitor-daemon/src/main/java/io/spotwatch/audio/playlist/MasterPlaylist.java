package io.spotwatch.audio.playlist;

import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads an HLS master playlist, for the media playlists that have sound. */
public final class MasterPlaylist {
  private static final Pattern PICTURE_CODEC =
      Pattern.compile("(?i)\\s*(avc|hvc|hev|dvh|dva|av01|vp0|vvc|mp4v|wvtt|stpp).*");

  private static final String STREAM = "#EXT-X-STREAM-INF";
  private static final int MAX_ENTRIES = 1000;

  /** The attributes of a variant stream or of an audio rendition. */
  private record Entry(boolean isStream, Map<String, String> attributes) {
    String get(String name) {
      return attributes.getOrDefault(name, "");
    }

    String group() {
      return get(isStream ? "AUDIO" : "GROUP-ID");
    }

    List<String> codecs(boolean ofSound) {
      return Pattern.compile(",")
          .splitAsStream(get("CODECS"))
          .filter(codec -> !codec.isBlank() && PICTURE_CODEC.matcher(codec).matches() != ofSound)
          .map(String::strip)
          .toList();
    }
  }

  private final List<Entry> entries = new ArrayList<>();
  private final List<Entry> streams = new ArrayList<>();

  private MasterPlaylist(String text) throws IOException {
    Map<String, String> awaitingAddress = new HashMap<>();
    for (Tag tag : Tag.allIn(text)) {
      if (tag.name().equals(STREAM)) {
        awaitingAddress = tag.attributes();
        streams.add(new Entry(true, awaitingAddress));
        entries.add(new Entry(true, awaitingAddress));
      } else if (tag.name().isEmpty()) {
        awaitingAddress.putIfAbsent("URI", tag.value());
      } else if (tag.name().equals("#EXT-X-MEDIA")
          && "AUDIO".equals(tag.attributes().get("TYPE"))) {
        entries.add(new Entry(false, tag.attributes()));
      }
      if (entries.size() > MAX_ENTRIES) {
        throw new IOException("the playlist has more than " + MAX_ENTRIES + " variants");
      }
    }
  }

  public static boolean isOne(String text) {
    return text.contains(STREAM) || text.contains("#EXT-X-MEDIA:");
  }

  /** A variant's place in the playlist, from 0, is its programme. */
  public static Variants read(String text, TrackChoice choice) throws IOException {
    MasterPlaylist master = new MasterPlaylist(text);
    Map<String, Variants.Variant> byAddress = new LinkedHashMap<>();
    for (Entry entry : master.entries) {
      if (!entry.get("URI").isEmpty() && (!entry.isStream || master.carriesSound(entry))) {
        byAddress.putIfAbsent(entry.get("URI"), master.variantOf(entry, byAddress.size()));
      }
    }
    return Variants.choose(List.copyOf(byAddress.values()), choice);
  }

  /** A rendition with no address of its own is the sound inside its streams. */
  private List<Entry> renditionsInside(Entry stream) {
    return renditionsOf(stream).stream().filter(one -> one.get("URI").isEmpty()).toList();
  }

  private List<Entry> renditionsOf(Entry stream) {
    return entries.stream()
        .filter(one -> !one.isStream && one.group().equals(stream.group()))
        .toList();
  }

  private boolean carriesSound(Entry stream) {
    return renditionsOf(stream).isEmpty()
        ? !stream.codecs(true).isEmpty()
            || streams.stream().allMatch(one -> one.codecs(true).isEmpty())
            || stream.get("CODECS").isEmpty()
        : !renditionsInside(stream).isEmpty();
  }

  private Variants.Variant variantOf(Entry entry, int index) {
    List<Integer> programs =
        IntStream.range(0, streams.size())
            .filter(
                at ->
                    entry.isStream
                        ? streams.get(at).equals(entry)
                        : streams.get(at).group().equals(entry.group()))
            .boxed()
            .toList();
    List<Entry> users = programs.stream().map(streams::get).toList();
    List<Entry> inside = entry.isStream ? renditionsInside(entry) : List.of(entry);
    Entry sound = inside.size() == 1 ? inside.get(0) : new Entry(false, Map.of());
    AudioTrack track =
        new AudioTrack(
            index,
            programs,
            users.stream().flatMap(one -> one.codecs(true).stream()).findFirst().orElse(""),
            (int) Math.max(1, number(sound.get("CHANNELS").split("/", 2)[0], 2)),
            sound.get("LANGUAGE"),
            sound.get("NAME"),
            inside.stream().anyMatch(one -> one.get("DEFAULT").equals("YES")),
            sound.get("CHARACTERISTICS").contains("describes-video"));
    return new Variants.Variant(
        Objects.requireNonNull(entry.attributes.get("URI")),
        track,
        !entry.isStream || (!entry.get("CODECS").isEmpty() && entry.codecs(false).isEmpty()),
        users.stream().mapToLong(one -> number(one.get("BANDWIDTH"), 0)).min().orElse(0));
  }

  private static long number(String text, long otherwise) {
    return text.matches("\\d{1,9}") ? Long.parseLong(text) : otherwise;
  }
}
