package io.spotwatch.audio.playlist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Fuzzer;
import java.io.IOException;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PlaylistsTest {
  private static final String MEDIA =
      """
      #EXTM3U
      #EXT-X-TARGETDURATION:6
      #EXT-X-MEDIA-SEQUENCE:255
      #EXT-X-MAP:URI="all.mp4",BYTERANGE="700@0"
      #EXT-X-KEY:METHOD=AES-128,URI="key?a=1,b=2"
      #EXTINF:6.0,title="A, B"
      #EXT-X-BYTERANGE:1000@700
      all.mp4
      #EXT-X-PART:DURATION=1,URI="part.mp4"
      #EXT-X-KEY:METHOD=AES-128,URI="key2",IV=0X1f
      #EXT-X-KEY:METHOD=SAMPLE-AES,URI="skd://1",KEYFORMAT="com.example.drm"
      #EXT-X-BYTERANGE:500
      #EXTINF:4
      all.mp4
      #EXT-X-KEY:METHOD=NONE
      #EXT-X-DISCONTINUITY
      #EXT-X-GAP
      #EXTINF:2,
      gone.mp4
      """;

  private static final String TELEVISION =
      """
      #EXTM3U
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="hi",NAME="Described",LANGUAGE="en",CHARACTERISTICS="public.accessibility.describes-video",URI="hi-described"
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="hi",NAME="Deutsch",LANGUAGE="de",URI="hi-de"
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="hi",NAME="English",LANGUAGE="en",DEFAULT=YES,URI="hi-en"
      #EXT-X-MEDIA:TYPE=AUDIO,GROUP-ID="lo",NAME="English",LANGUAGE="en",DEFAULT=YES,URI="lo-en"
      #EXT-X-MEDIA:TYPE=SUBTITLES,GROUP-ID="text",NAME="English",URI="subtitles"
      #EXT-X-STREAM-INF:BANDWIDTH=2000000,CODECS="avc1.64001f,mp4a.40.2",AUDIO="hi"
      pictures-hi
      #EXT-X-STREAM-INF:BANDWIDTH=300000,CODECS="avc1.64001f,mp4a.40.5",AUDIO="lo"
      pictures-lo
      #EXT-X-I-FRAME-STREAM-INF:BANDWIDTH=1000,URI="stills"
      """;

  private static List<String> wanted(String master, TrackChoice choice) throws IOException {
    return MasterPlaylist.read(master, choice).wanted().stream()
        .map(Variants.Variant::reference)
        .toList();
  }

  @Test
  void rangesKeysAndNumbersCarryOnFromSegmentToSegment() throws IOException {
    List<Segment> segments = HlsParser.read(MEDIA, "base").segments();

    assertThat(segments)
        .extracting(Segment::from, Segment::lengthMicros, Segment::isSpliced)
        .containsExactly(
            tuple(255L, 6_000_000L, false),
            tuple(256L, 4_000_000L, false),
            tuple(257L, 2_000_000L, true));
    assertThat(segments)
        .extracting(Segment::media)
        .containsExactly(
            new Segment.Content(
                new Resource("base", "all.mp4", 700, 1000),
                Resource.whole("base", "key?a=1,b=2"),
                "0".repeat(30) + "ff"),
            new Segment.Content(
                new Resource("base", "all.mp4", 1700, 500),
                Resource.whole("base", "key2"),
                "0".repeat(30) + "1f"),
            null);
    assertThat(segments.get(1).init())
        .isEqualTo(Segment.Content.plain(new Resource("base", "all.mp4", 0, 700)));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-01-05T06:00:00Z",
        "2026-01-05T07:00:00.000+01:00",
        "2026-01-05T01:00:00.000000-0500",
        "2026-01-05T08:00:00+02",
        "2026-01-05T06:00:00.000",
        "2026-01-05 06:00:00+00:00"
      })
  void aDateRunsOnThroughTheSegmentsAfterIt(String date) throws IOException {
    String text =
        MEDIA.replace("#EXTINF:6.0", "#EXT-X-PROGRAM-DATE-TIME:" + date + "\n#EXTINF:6.0");
    long start = Timeline.micros(Bus.START);

    assertThat(HlsParser.read(text, "").segments())
        .extracting(Segment::dateMicros)
        .containsExactly(start, start + 6_000_000, start + 10_000_000);
  }

  @Test
  void encryptionThatCannotBeReadIsNamed() {
    assertThatThrownBy(() -> HlsParser.read(MEDIA.replace("AES-128", "SAMPLE-AES"), ""))
        .hasMessageStartingWith("it is encrypted with SAMPLE-AES");
  }

  @ParameterizedTest
  @CsvSource({",,lo-en hi-en", "deu,,hi-de", ",1,hi-described", "fra,,lo-en hi-en"})
  void theCheapestRenditionOfTheMainOrChosenSoundComesFirst(
      String language, Integer number, String expected) throws IOException {
    TrackChoice choice = new TrackChoice(null, language, number);

    assertThat(wanted(TELEVISION, choice)).containsExactly(expected.split(" ", -1));
    assertThat(MasterPlaylist.read(TELEVISION, choice).within())
        .isEqualTo("fra".equals(language) ? choice : TrackChoice.MAIN);
  }

  @Test
  void aVariantOfSoundAloneIsPreferredAndOneOfPicturesAloneIsNot() throws IOException {
    String master =
        """
        #EXTM3U
        #EXT-X-STREAM-INF:BANDWIDTH=2000000,RESOLUTION=1280x720,CODECS="avc1.64001f,mp4a.40.2"
        large
        #EXT-X-STREAM-INF:BANDWIDTH=30000,CODECS="avc1.42001f"
        mute
        #EXT-X-STREAM-INF:AVERAGE-BANDWIDTH=9000000, BANDWIDTH=400000
        small
        #EXT-X-STREAM-INF:BANDWIDTH=64000,CODECS="mp4a.40.2"
        sound
        """;

    assertThat(wanted(master, TrackChoice.MAIN)).containsExactly("sound", "small", "large");
    assertThat(wanted(master, new TrackChoice(2, null, null))).containsExactly("small");
  }

  @Test
  void aDamagedPlaylistIsReadOrRefusedWithAReason() {
    for (int seed = 0; seed < 2000; seed++) {
      String text =
          new String(
              Fuzzer.mutate((seed % 2 == 0 ? MEDIA : TELEVISION).getBytes(UTF_8), new Random(seed)),
              UTF_8);
      try {
        assertThat(
                MasterPlaylist.isOne(text)
                    ? wanted(text, TrackChoice.MAIN)
                    : HlsParser.read(text, "").segments())
            .hasSizeLessThan(20);
      } catch (IOException refused) {
        assertThat(refused.getMessage()).matches("(the playlist|it) .+");
      }
    }
  }
}
