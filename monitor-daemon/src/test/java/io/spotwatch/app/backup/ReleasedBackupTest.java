package io.spotwatch.app.backup;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.journal.Forwarder;
import io.spotwatch.ledger.journal.Journal;
import io.spotwatch.support.Released;
import io.spotwatch.support.Stores;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A backup of database 8, with an airing of A in its tables and one of B that was still waiting for
 * them.
 */
class ReleasedBackupTest {
  @Test
  void restoresWholeWithWhatWasWaiting(@TempDir Path folder) throws Exception {
    Config config =
        ConfigLoader.load(
            Files.writeString(folder.resolve("spotwatch.yaml"), "templates: ads\nchannels: []\n"));
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(Released.file("version-8/backup.tar.gz")))) {
      Files.copy(in, folder.resolve("backup.tar"));
    }

    assertThat(Restore.run(config, folder.resolve("backup.tar"))).isEqualTo("2026-01-06T00:00:00Z");

    assertThat(folder.resolve("ads/templates.csv")).content().contains("A.wav,Acme");
    try (Store store = Stores.open(config.dataDir())) {
      MeterRegistry meters = new io.micrometer.core.instrument.simple.SimpleMeterRegistry();
      new Forwarder(
              new Journal(config.dataDir(), () -> 0),
              store,
              new StorageAlarm(meters, Clock.SYSTEM),
              meters,
              Clock.SYSTEM)
          .step();
      List<Detection> counted = Stores.counted(store.airings(), "radio");
      assertThat(counted).extracting(Detection::templateId).containsExactly("A", "B");
      for (Detection found : counted) {
        assertThat(Digests.of(store.airings().find(found.id()).orElseThrow().evidence().bytes()))
            .isEqualTo(found.evidence().sha256());
      }
    }
  }
}
