package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One folder published, and another kept the same, through a real broker. */
class SharedLibraryIT {
  @TempDir Path folder;
  private final Bus bus = new Bus();

  @AfterEach
  void stop() {
    bus.close();
  }

  private Library load(String name) {
    return new TemplateFolder(
            folder.resolve(name),
            MatcherSettings.DEFAULT,
            Conventions.in(ZoneOffset.UTC),
            new Fingerprinter(Tools.FFMPEG, folder.resolve("cache")))
        .load();
  }

  private TemplatePublisher.Outcome publish() throws Exception {
    return new TemplatePublisher(bus.settings(), Tools.FFMPEG, Clock.SYSTEM).publish(load("ads"));
  }

  private Library followed() {
    AtomicBoolean isUpToDate = new AtomicBoolean();
    TemplateFollower follower =
        new TemplateFollower(
            bus.settings(), folder.resolve("copy"), () -> isUpToDate.set(true), Clock.SYSTEM);
    try {
      Product.eventually()
          .pollInSameThread()
          .until(() -> follower.step() != null && isUpToDate.get());
    } finally {
      follower.close();
    }
    return load("copy");
  }

  @Test
  void onlyDifferencesAreSentAndTheCopyFollowsThem() throws Exception {
    Path ads = Studio.saveAds(folder);
    assertThat(publish()).isEqualTo(new TemplatePublisher.Outcome(2, 0, 0));
    assertThat(publish()).isEqualTo(new TemplatePublisher.Outcome(0, 0, 2));
    assertThat(followed().entries()).hasSize(2);

    Files.delete(ads.resolve("tyres.wav"));
    Files.writeString(
        ads.resolve("templates.csv"), "file,id,advertiser\ncoffee.wav,coffee,Bohne & Söhne\n");

    assertThat(publish()).isEqualTo(new TemplatePublisher.Outcome(1, 1, 0));
    assertThat(followed().entries())
        .singleElement()
        .satisfies(
            copy -> {
              assertThat(copy.template().metadata()).containsEntry("advertiser", "Bohne & Söhne");
              assertThat(copy.audio(Tools.FFMPEG))
                  .isEqualTo(load("ads").entries().get(0).audio(Tools.FFMPEG));
            });
  }

  @Test
  void aRecordFromANewerReleaseIsAProblemOfTheCopyAndStopsThePublisher() throws Exception {
    Studio.saveAds(folder);
    publish();

    bus.sendAll(
        List.of(
            new ProducerRecord<>(
                bus.topics().templates(),
                0,
                "template/new",
                "{\"schemaVersion\":2}".getBytes(UTF_8))));

    Library copy = followed();
    assertThat(copy.entries()).hasSize(2);
    assertThat(copy.problems()).singleElement().asString().contains("not-whole-on-the-topic");
    assertThatThrownBy(this::publish).hasMessageContaining("from a newer Spotwatch");
  }
}
