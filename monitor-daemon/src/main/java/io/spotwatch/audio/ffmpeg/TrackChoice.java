package io.spotwatch.audio.ffmpeg;

import java.io.IOException;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.MissingResourceException;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Which one track to decode. Whatever is left open goes to the main sound of the first programme.
 *
 * @param program the MPEG-TS programme number
 * @param language an ISO 639 code
 * @param number the track's place among all the audio tracks, counting from 1
 */
public record TrackChoice(
    @Nullable Integer program, @Nullable String language, @Nullable Integer number) {
  public static final TrackChoice MAIN = new TrackChoice(null, null, null);

  /** In place of a programme's number: each is a channel of its own. */
  public static final int EVERY_PROGRAM = -1;

  /** ISO 639-2 has two codes for these languages, and broadcasters use both. */
  private static final String BIBLIOGRAPHIC_CODES =
      "alb=sqi arm=hye baq=eus bur=mya chi=zho cze=ces dut=nld fre=fra geo=kat ger=deu gre=ell "
          + "ice=isl mac=mkd mao=mri may=msa per=fas rum=ron slo=slk tib=bod wel=cym";

  public boolean isOfEveryProgram() {
    return program != null && program == EVERY_PROGRAM;
  }

  /** The one track that is meant. */
  public AudioTrack among(List<AudioTrack> tracks) throws IOException {
    if (tracks.isEmpty()) {
      throw new IOException(
          "it has no sound track, and ads are found by their sound; export or send it with audio");
    }
    List<AudioTrack> fitting = fitting(tracks);
    if (fitting.isEmpty()) {
      throw new IOException(
          "it has no such audio track; check program, language and track. It has "
              + list(tracks, tracks));
    }
    List<AudioTrack> withAudio = fitting.stream().filter(track -> track.channels() > 0).toList();
    List<AudioTrack> usable = withAudio.isEmpty() ? fitting : withAudio;
    List<Integer> firstPrograms = usable.get(0).programs();
    return Collections.min(
        usable,
        Comparator.comparing(
                (AudioTrack track) -> Collections.disjoint(track.programs(), firstPrograms))
            .thenComparing(AudioTrack::isSecondary)
            .thenComparing(track -> !isSpelledAsAsked(track))
            .thenComparing(track -> !track.isDefault())
            .thenComparing(AudioTrack::index));
  }

  /** The tracks that this choice does not rule out. */
  public List<AudioTrack> fitting(List<AudioTrack> tracks) {
    return tracks.stream()
        .filter(
            track -> program == null || isOfEveryProgram() || track.programs().contains(program))
        .filter(track -> language == null || standard(language).equals(standard(track.language())))
        .filter(track -> number == null || tracks.indexOf(track) + 1 == number)
        .toList();
  }

  /** Names some of the tracks by their numbers among {@code all}. */
  public static String list(List<AudioTrack> some, List<AudioTrack> all) {
    return some.stream()
        .map(track -> "track " + (all.indexOf(track) + 1) + " (" + track.describe() + ")")
        .collect(Collectors.joining(", "));
  }

  /** Tells pt-BR from pt-PT. */
  private boolean isSpelledAsAsked(AudioTrack track) {
    return language != null
        && language.contains("-")
        && language.equalsIgnoreCase(track.language());
  }

  private static String standard(String code) {
    String bare = code.toLowerCase(Locale.ROOT).replaceFirst("[-_].*", "");
    int at = BIBLIOGRAPHIC_CODES.indexOf(bare + "=");
    if (bare.length() == 3) {
      return at < 0 ? bare : BIBLIOGRAPHIC_CODES.substring(at + 4, at + 7);
    }
    try {
      return Locale.forLanguageTag(bare).getISO3Language();
    } catch (MissingResourceException unknown) {
      return bare;
    }
  }
}
