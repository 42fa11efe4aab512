package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Optional;

/** A small JSON file in the data folder, which carries its version and is replaced whole. */
public record StateFile<T>(Path path, Class<T> type, int version) {
  private record Versioned(int version) {}

  /**
   * Empty if there is none yet.
   *
   * @throws InputException if it is unreadable, damaged or from a newer version
   */
  public Optional<T> read() {
    try {
      String json = Files.readString(path);
      if (Json.read(json, Versioned.class).version > version) {
        throw new InputException(
            path + ": this is from a newer Spotwatch, and was left untouched; upgrade Spotwatch");
      }
      return Optional.of(Json.read(json, type));
    } catch (NoSuchFileException none) {
      return Optional.empty();
    } catch (IllegalArgumentException | CharacterCodingException damaged) {
      throw new InputException(
          path + ": the file is damaged; restore it from a backup, or remove it to begin afresh",
          damaged);
    } catch (IOException failure) {
      throw InputException.unreadable(path, failure);
    }
  }

  /** Only its owner can read it. */
  public void write(T content) throws IOException {
    byte[] bytes = Json.write(content).getBytes(UTF_8);
    try {
      Folders.writeDurably(path, bytes);
    } catch (IOException failure) {
      // Taking something out, such as a token, must work on a full disk. In place it needs no room.
      if (!Files.exists(path) || Files.size(path) <= bytes.length || Files.size(path) > 1 << 20) {
        throw failure;
      }
      byte[] padded = Arrays.copyOf(bytes, (int) Files.size(path));
      Arrays.fill(padded, bytes.length, padded.length, (byte) ' ');
      Files.write(path, padded, StandardOpenOption.WRITE, StandardOpenOption.SYNC);
    }
  }
}
