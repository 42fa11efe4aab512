package io.spotwatch.archive.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Where the daemon's last round left off. Without it, the next round finds the airings again.
 *
 * @param searchedThrough the number of the last chunk that a round has taken in
 * @param forgottenUntil audio before this was given up to save room, and is not read again
 */
record SavedRound(
    int version, long searchedThrough, Instant forgottenUntil, List<AiringMap.Entry> airings) {
  static final int VERSION = 1;

  private static final Logger LOG = LoggerFactory.getLogger(SavedRound.class);
  private static final String FILE_NAME = "round.json";

  static SavedRound read(Path folder) throws IOException {
    Path file = folder.resolve(FILE_NAME);
    try {
      SavedRound saved = Json.read(Files.readString(file), SavedRound.class);
      if (saved.version > VERSION) {
        throw new IOException(
            file + ": this is from a newer Spotwatch, and was left untouched; upgrade Spotwatch");
      }
      return saved;
    } catch (NoSuchFileException first) {
      return none();
    } catch (IllegalArgumentException | CharacterCodingException damaged) {
      LOG.warn("{} is damaged, so the candidates' airings are being found again", file);
      return none();
    }
  }

  void write(Path folder) throws IOException {
    Folders.writeAtomically(folder.resolve(FILE_NAME), Json.write(this).getBytes(UTF_8));
  }

  static SavedRound none() {
    return new SavedRound(VERSION, -1, Instant.EPOCH, List.of());
  }
}
