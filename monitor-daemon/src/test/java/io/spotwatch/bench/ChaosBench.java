package io.spotwatch.bench;

import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Chaos;
import io.spotwatch.support.Ledger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Daemons under blows, with the default session timeout. Argument: "kills" or "fleet". */
public final class ChaosBench {
  private ChaosBench() {}

  public static void main(String[] arguments) throws Exception {
    Path folder = Files.createTempDirectory("chaos");
    try (EmbeddedBroker broker = EmbeddedBroker.start(folder.resolve("broker"), 0, 1, Map.of());
        Bus bus = new Bus(broker.bootstrapServers(), Map.of())) {
      Ledger.Audit audit = arguments[0].equals("kills") ? kills(folder, bus) : fleet(folder, bus);
      System.out.println(audit);
      audit.assertClean();
    }
  }

  private static Ledger.Audit kills(Path folder, Bus bus) throws Exception {
    try (Chaos chaos = new Chaos(folder, bus, 1, 4, 50)) {
      chaos.transmit(4);
      for (int kill = 0; kill < 50; kill++) {
        chaos.strike(Chaos.Blow.KILL);
      }
      return chaos.finish();
    }
  }

  private static Ledger.Audit fleet(Path folder, Bus bus) throws Exception {
    try (Chaos chaos = new Chaos(folder, bus, 3, 60, 20)) {
      chaos.transmit(1);
      for (int round = 0; round < 5; round++) {
        for (Chaos.Blow blow : Chaos.Blow.values()) {
          chaos.strike(blow);
        }
      }
      System.out.printf("takeover in %.1f s%n", chaos.killOneForGood().toMillis() / 1000.0);
      return chaos.finish();
    }
  }
}
