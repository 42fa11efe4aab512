package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Folders;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;

/**
 * What a data folder knows of itself, where its store is on other servers.
 *
 * @param reached a digest of the addresses that have worked from here, so that an outage is told
 *     from a mistake
 */
record HostFile(int version, String id, String reached) {
  static final String NAME = "host.json";

  static HostFile of(Path dataDir) {
    try {
      return Json.read(Files.readString(dataDir.resolve(NAME)), HostFile.class);
    } catch (IOException | IllegalArgumentException none) {
      return new HostFile(1, UUID.randomUUID().toString(), "");
    }
  }

  static String hostName() {
    try {
      return InetAddress.getLocalHost().getHostName();
    } catch (UnknownHostException unnamed) {
      return "unnamed";
    }
  }

  /** The same through restarts, and another for a copy of the folder. */
  String hostId(Path dataDir) {
    return Digests.of((id + hostName() + dataDir.toAbsolutePath()).getBytes(UTF_8))
        .substring(0, 16);
  }

  boolean hasReached(StoreSettings settings) {
    return reached.equals(digest(settings));
  }

  void saveAsReached(StoreSettings settings) throws IOException {
    if (!hasReached(settings)) {
      Folders.writeAtomically(
          settings.dataDir().resolve(NAME),
          Json.write(new HostFile(1, id, digest(settings))).getBytes(UTF_8));
    }
  }

  private static String digest(StoreSettings settings) {
    return Digests.of((settings.server() + " " + settings.bucket()).getBytes(UTF_8));
  }
}
