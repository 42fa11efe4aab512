package io.spotwatch.ingest.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.event.TimedBy;
import io.spotwatch.support.Air;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Cut;
import io.spotwatch.support.Listener;
import io.spotwatch.support.Origin;
import io.spotwatch.support.Origin.Answer;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ranges, keys, variants and manifests as ffmpeg packages them, served as they would air. */
@Timeout(120)
class SegmentFormatsTest {
  private static final String HLS = "-t 80 -aac_coder fast -hls_time 6 -hls_list_size 0 ";

  @TempDir Path folder;
  private final Listener listener = new Listener(27);
  private Origin origin;

  @AfterEach
  void stop() {
    origin.close();
    listener.close();
  }

  private void pack(String options, String name) throws IOException {
    Tools.ffmpeg(
        Air.PROGRAMME.cut(0, 80).save(folder.resolve("air.wav")), options, folder.resolve(name));
  }

  /** Serves the folder, with each media playlist only as far as it has aired. */
  private String serve(String name, boolean knowsRanges) throws IOException {
    origin =
        new Origin(
            request -> {
              Path file = folder.resolve(request.name());
              if (!Files.exists(file)) {
                return Answer.status(404);
              } else if (request.name().endsWith("m3u8") && !request.name().startsWith("master")) {
                List<String> parts =
                    List.of(
                        Files.readString(file)
                            .replace("#EXT-X-ENDLIST", "")
                            .split("(?=#EXTINF)", -1));
                return Answer.of(
                    String.join(
                        "",
                        parts.subList(
                            0, Math.min(parts.size(), 1 + (int) listener.seconds() / 6))));
              }
              byte[] bytes = Files.readAllBytes(file);
              String[] range = request.header("Range").split("[=-]", -1);
              return knowsRanges && range.length == 3
                  ? new Answer(
                      206,
                      Arrays.copyOfRange(
                          bytes, Integer.parseInt(range[1]), Integer.parseInt(range[2]) + 1),
                      Map.of())
                  : Answer.of(bytes);
            });
    return origin.url("/" + name);
  }

  @ParameterizedTest
  @CsvSource({"mpegts,true", "fmp4,true", "mpegts,false"})
  void byteRangesOfOneFile(String type, boolean knowsRanges) throws IOException {
    pack(HLS + "-hls_flags single_file -hls_segment_type " + type, "live.m3u8");

    listener.listen(serve("live.m3u8", knowsRanges), 75).assertAired("tyres", 1.2, Air.AD_AT);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", " -hls_flags periodic_rekey"})
  void segmentsEncryptedWithAes128(String options) throws IOException {
    Path key = Files.writeString(folder.resolve("key"), "sixteen bytes...");
    Path keyInfo = Files.writeString(folder.resolve("key.txt"), "key\n" + key + "\n");
    pack(HLS + "-hls_key_info_file " + keyInfo + options, "live.m3u8");

    listener.listen(serve("live.m3u8", true), 75).assertAired("tyres", 1.2, Air.AD_AT);

    assertThat(origin.requested).containsOnlyOnce("key");
  }

  @ParameterizedTest
  @CsvSource({",eng", "de,deu"})
  void onlyTheRenditionOfTheWantedSoundIsFetched(String language, String fetched)
      throws IOException {
    pack(
        "-f lavfi -i color=s=32x32:r=5 -map 1 -map 0 -map 0 -g 5 -preset ultrafast "
            + HLS
            + "-master_pl_name master.m3u8 -var_stream_map a:0,agroup:a,language:deu,name:deu\ta:1,agroup:a,language:eng,default:yes,name:eng\tv:0,agroup:a,name:pictures",
        "%v.m3u8");
    listener.track = new TrackChoice(null, language, null);

    listener.listen(serve("master.m3u8", true), 75).assertAired("tyres", 1.2, Air.AD_AT);

    assertThat(origin.requested)
        .allMatch(name -> name.startsWith(fetched) || name.equals("master.m3u8"));
  }

  @Test
  void aLanguageInsideTheSegmentsIsChosenThereAndAVariantThatIsGoneIsPassedOver()
      throws IOException {
    Path talk = Air.TALK.cut(0, 80).save(folder.resolve("talk.wav"));
    pack(
        "-i "
            + talk
            + " -map 1 -map 0 -metadata:s:a:0 language=eng -metadata:s:a:1 language=deu "
            + HLS,
        "live.m3u8");
    Files.writeString(
        folder.resolve("master.m3u8"),
        "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=2\nlive.m3u8\n#EXT-X-STREAM-INF:BANDWIDTH=1\ngone.m3u8\n");
    listener.track = new TrackChoice(null, "de", null);

    listener.listen(serve("master.m3u8", true), 75).assertAired("tyres", 1.2, Air.AD_AT);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDashManifestIsFollowedByItsTimelineOrByTheClock(boolean hasTimeline) throws IOException {
    pack(
        "-aac_coder fast -seg_duration 4 -use_timeline "
            + (hasTimeline ? "1 -media_seg_name t$Time$.m4s" : "0"),
        "vod.mpd");
    String vod = Files.readString(folder.resolve("vod.mpd"));
    Files.writeString(
        folder.resolve("live.mpd"),
        vod.replace(
                "type=\"static\"", "type=\"dynamic\" availabilityStartTime=\"" + Bus.START + "\"")
            .replaceAll(
                "(?s)(<S t=\"0\" d=\"\\d+\" />)?\\s*<S( t=\"0\")? d=\"(\\d+)\" r=\"\\d+\".*</SegmentTimeline>",
                "$1<S d=\"$3\" r=\"-1\"/></SegmentTimeline>"));
    try (var files = Files.list(folder)) {
      // ffmpeg names the first segment for the encoder's delay, and lists it at 0.
      for (Path first :
          files.filter(file -> file.getFileName().toString().startsWith("t-")).toList()) {
        Files.move(first, folder.resolve("t0.m4s"));
      }
    }

    listener.listen(serve("live.mpd", true), 75).assertAired("tyres", 0.2, Air.AD_AT);

    assertThat(listener.status().timedBy()).isEqualTo(TimedBy.PLAYLIST);
    assertThat(listener.heardSeconds(28, 64)).isCloseTo(36, within(0.01));
    assertThatThrownBy(() -> listener.test(origin.url("/vod.mpd")))
        .hasMessageStartingWith("it is not live");
  }

  @Test
  void segmentsThatAManifestAnnouncesAheadAreNotAskedForEarly() throws IOException {
    Cut programme = Air.programme(Cut.Kind.FMP4);
    String manifest =
        """
        <MPD xmlns="urn:mpeg:dash:schema:mpd:2011" type="dynamic" availabilityStartTime="%s">
        <Period start="PT0S"><AdaptationSet mimeType="audio/mp4"><Representation id="a" bandwidth="1">
        <SegmentTemplate startNumber="0" initialization="init" media="$Number$">
        <SegmentTimeline><S t="0" d="6" r="24"/></SegmentTimeline></SegmentTemplate>
        </Representation></AdaptationSet></Period></MPD>
        """
            .formatted(Bus.START);
    origin =
        new Origin(
            request -> {
              if (!request.name().matches("\\d+")) {
                return request.name().equals("init")
                    ? Answer.of(programme.init().bytes())
                    : Answer.of(manifest);
              }
              int number = Integer.parseInt(request.name());
              return Answer.of(
                  6 * number + 6 > listener.seconds()
                      ? null
                      : programme.pieces().get(number).bytes());
            });

    listener.listen(origin.url("/live.mpd"), 80).assertAired("tyres", 0.2, Air.AD_AT);

    assertThat(listener.troubles()).isEmpty();
  }

  @Test
  void anAdInAPeriodOfItsOwnCountsEachTime() throws IOException {
    Map<String, byte[]> files =
        List.of(Air.talk(Cut.Kind.FMP4), Air.ad(Cut.Kind.FMP4)).stream()
            .flatMap(cut -> Stream.concat(cut.pieces().stream(), Stream.of(cut.init())))
            .collect(Collectors.toMap(Cut.Piece::name, Cut.Piece::bytes));
    String period =
        """
        <Period start="PT%dS"><AdaptationSet mimeType="audio/mp4"><Representation id="%s" bandwidth="1">
        <SegmentTemplate duration="6" startNumber="%d" initialization="$RepresentationID$-init.mp4" media="$RepresentationID$-$Number$.m4s"/>
        </Representation></AdaptationSet></Period>
        """;
    String manifest =
        "<?xml version='1.0'?><MPD xmlns='urn:mpeg:dash:schema:mpd:2011' type='dynamic' availabilityStartTime='2026-01-05T06:00:00'><BaseURL>media/</BaseURL>"
            + period.formatted(0, "talk", 0)
            + period.formatted(48, "ad", 0)
            + period.formatted(60, "ad", 0)
            + period.formatted(72, "talk", 12)
            + "</MPD>";
    origin =
        new Origin(
            request ->
                request.path().startsWith("/media/")
                    ? Answer.of(files.get(request.name()))
                    : Answer.of(manifest));

    listener.listen(origin.url("/live.mpd"), 100).assertAired("tyres", 0.2, 48.0, 60.0);
  }
}
