package io.spotwatch.app.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.archive.ArchiveSettings;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ingest.file.FileSettings;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.logger.FolderSettings;
import io.spotwatch.ingest.logger.Naming;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.ledger.EvidenceRetention;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.web.HttpSettings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConfigLoaderTest {
  private static final String CHANNEL = "channels: [{id: a, url: \"http://127.0.0.1/a\"}]\n";

  @TempDir Path folder;

  private Config load(String yaml) throws IOException {
    return load(yaml.getBytes(UTF_8));
  }

  private Config load(byte[] yaml) throws IOException {
    return ConfigLoader.load(
        Files.write(folder.resolve("spotwatch.yaml"), yaml),
        Map.of("SECRET", "p@ss: {w#rd}\"", "PORT", "9000"));
  }

  @Test
  void onlyTemplatesAndChannelsAreNeeded() throws IOException {
    Config config = load("templates: ads\n" + CHANNEL);

    assertThat(config.templates()).isEqualTo(folder.resolve("ads"));
    assertThat(config.dataDir()).isEqualTo(folder.resolve("data"));
    assertThat(config.matcher()).isEqualTo(MatcherSettings.DEFAULT);
    assertThat(config.monitor()).isEqualTo(MonitorSettings.DEFAULT);
    assertThat(config.http()).isEqualTo(HttpSettings.DEFAULT);
    assertThat(config.kafka()).isNull();
  }

  @Test
  void theExampleLoadsAndWhatItCommentsOutIsTheDefault() throws IOException {
    String example = Files.readString(EventSchema.ROOT.resolve("config/spotwatch.yaml"));
    String uncommented = example.replaceAll("(?m)^# (\\w+:( |$)|  )", "$1");

    assertThat(load(example).channels())
        .extracting(ChannelConfig::id)
        .containsExactly("radio-1", "radio-2", "tv-1");
    assertThat(uncommented).contains("\nmatcher:");
    assertThat(load(uncommented)).isEqualTo(load(example));
  }

  @Test
  void everySettingArrives() throws IOException {
    Config config =
        load(
            """
            templates: ads
            http: {port: ${PORT}}
            kafka:
              bootstrapServers: [a:1, b:2]
              properties: {ssl.key.password: ${SECRET}, client.id: "${UNSET:-fallback}"}
            matcher: {segment: {length: 2s, interval: 250 ms}, window: 9, trigger: {m: 3, n: 7}, minAirtime: 1m30s, spotter: MFCC}
            evidence: {padding: 40s, format: flac, retention: 30d, maxSize: 20GB, inline: true}
            channels:
              - {id: 104.5, soundCard: {input: right}}
              - {id: no, file: {path: ../monday.flac, start: 2026-01-05T06:00:00Z, speed: 1}, profile: air}
            """);

    assertThat(config.http().port()).isEqualTo(9000);
    assertThat(config.kafka())
        .isEqualTo(
            new KafkaSettings(
                "a:1,b:2",
                "spotwatch",
                Map.of("ssl.key.password", "p@ss: {w#rd}\"", "client.id", "fallback"),
                KafkaSettings.Topics.DEFAULT,
                true));
    assertThat(config.matcher())
        .isEqualTo(
            new MatcherSettings(
                Duration.ofSeconds(2),
                Duration.ofMillis(250),
                9,
                3,
                7,
                Duration.ofSeconds(90),
                SpotterKind.MFCC,
                SpotterKind.MFCC));
    assertThat(config.retention())
        .isEqualTo(new EvidenceRetention(Duration.ofDays(30), 20_000_000_000L));
    assertThat(config.monitor().buffer().multipliedBy(2).dividedBy(3))
        .isGreaterThan(Duration.ofSeconds(43));
    assertThat(config.channels())
        .containsExactly(
            new ChannelConfig(
                "104.5",
                Profile.LINE,
                new ChannelConfig.SoundCard("default", InputSelector.RIGHT, null, null),
                null,
                null),
            new ChannelConfig(
                "no",
                Profile.AIR,
                new ChannelConfig.Recording(
                    new FileSettings(
                        folder.resolveSibling("monday.flac"),
                        Bus.START,
                        new PlaybackSettings(FileOptions.DEFAULT, InputSelector.MIX, 1, null))),
                null,
                null));
  }

  @Test
  void anchorsAreFollowedAndASectionMayBeEmpty() throws IOException {
    Config config =
        load(
            """
            archive:
            channels:
              - &weak {id: a, url: "HTTP://host/a", profile: air}
              - {<<: *weak, id: b}
              - id: c
                soundCard:
            """);

    assertThat(config.archive()).isEqualTo(ArchiveSettings.DEFAULT);
    assertThat(config.channels())
        .extracting(ChannelConfig::id, ChannelConfig::profile)
        .containsExactly(
            tuple("a", Profile.AIR), tuple("b", Profile.AIR), tuple("c", Profile.LINE));
  }

  @Test
  void aFileInACodePageIsRefused() {
    assertThatThrownBy(() -> load("templates: Büro".getBytes(ISO_8859_1)))
        .hasMessageContaining("save it as plain text in UTF-8");
  }

  @Test
  void discoveryKeepsAnArchiveAsLongAsItsHorizon() throws IOException {
    Config config = load("templates: ads\ndiscovery: {horizon: 3d}\n" + CHANNEL);

    assertThat(config.discovery().horizon()).isEqualTo(Duration.ofDays(3));
    assertThat(config.archive().retention()).isEqualTo(Duration.ofDays(3));
  }

  @Test
  void aLoggersFolderTakesItsChannelsZoneAndTrack() throws IOException {
    Config config =
        load(
            "templates: ads\nchannels: [{id: a, folder: logs, timeZone: America/Chicago, track: 2, input: 5}]");

    assertThat(config.channels().get(0).origin())
        .isEqualTo(
            new ChannelConfig.Folder(
                new FolderSettings(
                    folder.resolve("logs"),
                    new Naming(null, ZoneId.of("America/Chicago"), null),
                    new TrackChoice(null, null, 2),
                    InputSelector.numbered(5))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "x-UTF-16LE-BOM"})
  void anyEditorsEncodingLoads(String encoding) throws IOException {
    String yaml =
        (encoding.equals("UTF-8") ? "\uFEFF" : "")
            + "templates: ads\r\nchannels:\r\n\u00A0 - id: Ö3\r\n    file: a.wav\r\n";

    assertThat(load(yaml.getBytes(Charset.forName(encoding))).channels())
        .extracting(ChannelConfig::id)
        .containsExactly("Ö3");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          template: ads                                    | :1: unknown key "template"; did you mean "templates"?
          \\nmatcher:\\n  windw: 5                         | :3: unknown key "matcher.windw"; did you mean "window"?
          evidence: {padding: 3}                           | :1: evidence.padding is "3", but must be a duration with its unit
          evidence: {format: mp3}                          | must be one of opus, flac, wav
          evidence: {maxSize: 20}                          | must be a size with its unit
          matcher: {trigger: {m: 6, n: 5}}                 | lower m or raise n
          matcher: {segment: {length: 1s, interval: 2s}}   | interval is longer than length
          matcher: 5                                       | matcher must hold keys with values
          discovery: {minAirings: 1}                       | a whole number from 2
          discovery: {horizn: 1d}                          | did you mean "horizon"?
          alerts: [{events: [down], webhook: "http://a/"}] | must be one of channelDown, channelSilent
          alerts: [{after: 1m}]                            | nowhere to go
          alerts: [{email: {to: traffic}}]                 | an e-mail address like
          alerts: [{email: {to: a@b.c, from: a@b.c, smtp: "mail:25"}}] | like smtp://host:25
          report: {logo: spotwatch.yaml}                   | not a PNG or JPEG
          buffer: 6s                                       | make it at least 10s
          http: {port: 70000}                              | a whole number from 0 to 65535
          http: {bind: 0.0.0.0}                            | so http.token is required
          dataDir: a\\ndataDir: b                          | :2: dataDir is given twice
          dataDir: ${NOWHERE}                              | the environment variable NOWHERE is not set
          http:\\n\\tport: 1                               | :2: this is not valid YAML
          timeZone: Mars/Olympus                           | a time zone like
          kafka: {bootstrapServers: localhost}             | with their ports
          kafka: {bootstrapServers: "a:1", properties: {acks: 0}} | kafka.properties: acks is 0
          channels: [radio]                                | channels must hold keys with values
          channels: [{idd: a}]                             | unknown key "channels.idd"; did you mean "id"?
          \\nchannels:\\n- {id: a, file: x}\\n- id: b\\n  file: " " | :5: channels.file.path is " ", but must be a path
          a: &a [*a]                                       | refer to themselves
          dataDir: [a]                                     | dataDir must be a single value
          report: {dayparts: {Drive: soon}}                | report.dayparts.Drive must be
          channels: [{url: "http://a/b"}]                  | channels.id is missing
          channels: [{id: a}]                              | needs exactly one source
          channels: [{id: a, file: x, url: "http://a/b"}]  | It has url and file
          channels: [{id: a, file: x}, {id: a, file: y}]   | is listed twice
          channels: [{id: a, kafka: {topic: pcm}}]         | add kafka.bootstrapServers
          channels: [{id: a, url: "file:///etc/hosts"}]    | an address that begins with one of http://
          channels: [{id: a, url: "-i"}]                   | an address that begins with one of http://
          channels: [{id: a, file: x, track: 0}]           | a whole number from 1 to 1000
          channels: [{id: a, file: x, input: centre}]      | one of mix, left, right, or a number from 1 to 64
          channels: [{id: a, soundCard: {input: 5, channels: 4}}] | make it at least 5
          channels: [{id: a, soundCard: default, track: 2}] | track belongs beside url or file or folder only
          channels: [{id: a, folder: {path: x, namePattern: "%Q"}}] | %Q
          channels: [{id: a, file: {path: x, start: noon}}] | a time like 2026-01-05T06:00:00Z
          """)
  void aMistakeIsExplainedWithItsLine(String yaml, String message) {
    String whole =
        yaml.replace("\\n", "\n").replace("\\t", "\t")
            + "\n"
            + (yaml.contains("channels") ? "" : CHANNEL);

    assertThatThrownBy(() -> load(whole))
        .isInstanceOf(InputException.class)
        .hasMessageStartingWith(folder.resolve("spotwatch.yaml") + ":")
        .hasMessageContaining(message);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "channels: [{id: a, url: 'ftp://me:hunter2@host/a?key=hunter2'}]",
        "http: {token: hunter2}",
        "http: {token: \"hunter2}",
        "http: {token: *hunter2}"
      })
  void aMistakeNeverShowsAPassword(String yaml) {
    assertThatThrownBy(() -> load(yaml))
        .isInstanceOf(InputException.class)
        .hasMessageNotContaining("hunter2");
  }
}
