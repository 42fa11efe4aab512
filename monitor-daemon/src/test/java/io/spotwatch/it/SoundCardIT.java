package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.base.event.Detection;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A virtual sound card: PulseAudio's null sink, which ALSA presents to Java Sound as the default.
 */
class SoundCardIT {
  @TempDir Path folder;
  private final Map<String, String> environment = new HashMap<>();
  private Process card;

  @BeforeEach
  void prepare() throws IOException {
    Tools.need("pulseaudio", "pulseaudio");
    Tools.need("paplay", "pulseaudio-utils");
    Tools.assume(
        Files.exists(Path.of("/usr/share/alsa/alsa.conf.d/50-pulseaudio.conf")),
        "ALSA's PulseAudio plug-in is missing; install the package libasound2-plugins");
    Files.writeString(
        folder.resolve(".asoundrc"), "pcm.!default { type pulse; device \"air.monitor\" }\n");
    environment.putAll(Map.of("HOME", folder.toString(), "XDG_RUNTIME_DIR", folder.toString()));
    Studio.saveAds(folder);
  }

  @AfterEach
  void unplug() {
    if (card != null) {
      card.destroy();
      card.onExit().join();
    }
  }

  private Process start(String... command) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    builder.environment().putAll(environment);
    return builder.start();
  }

  private void plugIn() throws IOException {
    plugIn("");
  }

  private void plugIn(String layout) throws IOException {
    card =
        start(
            "pulseaudio",
            "-n",
            "--exit-idle-time=-1",
            "--disable-shm",
            "-L",
            "module-native-protocol-unix",
            "-L",
            "module-null-sink sink_name=air rate=48000 norewinds=1" + layout);
    Product.eventually().until(() -> start("pactl", "info").waitFor() == 0);
  }

  @Test
  void anyInputOfAMultichannelCardCanBeAChannel() throws Exception {
    String speakers =
        "front-left,front-right,rear-left,rear-right,front-center,lfe,side-left,side-right";
    Path fifth =
        Studio.talk(2).then(Studio.COFFEE, Studio.song(5)).save(folder.resolve("fifth.wav"));
    Path eight =
        Tools.ffmpeg(fifth, "-af pan=8c|c4=c0 -ar 48000 -f s16le", folder.resolve("eight.raw"));
    plugIn(" channels=8 channel_map=" + speakers);

    try (Product daemon =
        Product.daemon(
            folder,
            environment,
            "channels: [{id: pair, soundCard: {}}, {id: five, soundCard: {input: 5}, loudness: atsc-a85}, {id: six, soundCard: {input: 6}}]")) {
      daemon.awaitMetric("spotwatch_audio_seconds_total", 1);
      Process player =
          start(
              "paplay",
              "--latency-msec=1000",
              "--raw",
              "--rate=48000",
              "--channels=8",
              "--channel-map=" + speakers,
              "-d",
              "air",
              eight.toString());
      assertThat(player.waitFor()).isZero();
      daemon.awaitDetections(1);
      daemon.stop();

      assertThat(daemon.detections())
          .extracting(Detection::channel, Detection::complete)
          .containsExactly(tuple("five", true));
      assertThat(daemon.detections().get(0).loudness().integratedLufs()).isBetween(-24.0, -16.0);
    }
  }

  @Test
  void theTwoSidesOfACardAreTwoChannelsAndTheCardMayComeAndGo() throws Exception {
    Path left = Studio.talk(4).then(Studio.COFFEE, Studio.song(7)).save(folder.resolve("left.wav"));
    Path right =
        Studio.song(2).then(Studio.TYRES, Studio.talk(3)).save(folder.resolve("right.wav"));
    Path both =
        Tools.ffmpeg(
            left,
            "-i "
                + right
                + " -filter_complex join=inputs=2:channel_layout=stereo:map=0.0-FL|1.0-FR -ar 48000",
            folder.resolve("both.wav"));
    plugIn();
    try (Product devices = Product.launch(Product.LAUNCHER, folder, environment, "devices")) {
      assertThat(devices.awaitExit(0).out()).contains("[default]");
    }
    try (Bus bus = new Bus();
        Product daemon =
            Product.daemon(
                folder,
                environment,
                bus.yaml()
                    + "channels: [{id: l, soundCard: {input: left}}, {id: r, soundCard: {device: default, input: right}}]")) {
      daemon.awaitMetric("spotwatch_audio_seconds_total", 1);
      unplug();
      daemon.awaitMetric("spotwatch_channel_state{channel=\"r\",state=\"down\"}", 1);
      plugIn();
      daemon.awaitMetric("spotwatch_channel_state{channel=\"r\",state=\"live\"}", 1);
      assertThat(
              daemon.metric(
                  "spotwatch_audio_dropped_seconds_total{cause=\"source\",channel=\"l\"}"))
          .isPositive();

      Instant playedAt = Instant.now();
      assertThat(start("paplay", "--latency-msec=1000", "-d", "air", both.toString()).waitFor())
          .isZero();

      List<Detection> found = bus.awaitDetections(2);
      assertThat(found)
          .extracting(Detection::channel, Detection::templateId, Detection::complete)
          .containsExactly(tuple("r", "tyres", true), tuple("l", "coffee", true));
      assertThat(found.get(1).start()).isBetween(playedAt.plusSeconds(3), playedAt.plusSeconds(7));
      assertThat(Tools.locate(Studio.COFFEE, bus.evidence(found.get(1), folder)))
          .isCloseTo(3, within(0.05));
      daemon.stop();
    }
  }
}
