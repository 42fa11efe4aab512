package io.spotwatch.ledger.objects;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import org.apache.commons.io.function.IOConsumer;

/**
 * Files by key, like "evidence/2026-01-05/a.ogg". Each is there whole or not at all. Safe for any
 * thread.
 */
public interface ObjectStore extends AutoCloseable {
  /** One that is there. */
  record Item(String key, long bytes, Instant storedAt) {}

  /** Copies a file in, durably, in place of any that has the key. */
  void put(String key, Path file) throws IOException;

  /**
   * Some of an object. {@code toByte} is exclusive, and may be past its end.
   *
   * @throws NoSuchFileException if it is not there
   */
  InputStream open(String key, long fromByte, long toByte) throws IOException;

  /** Empty if it is not there. */
  OptionalLong size(String key) throws IOException;

  /** One that is not there is no error. */
  void delete(List<String> keys) throws IOException;

  /** The names of the folders that are directly in one. */
  List<String> folders(String folder) throws IOException;

  /**
   * Passes on all that is in a folder or below it, a batch at a time. They may be deleted as they
   * come.
   */
  void list(String folder, IOConsumer<List<Item>> batches) throws IOException;

  /** Its path, or its s3:// address. */
  String locate(String key);

  /** Whether it is on another server, and so is slow and may be away. */
  boolean isRemote();

  default StoredObject get(String key) {
    return new StoredObject(this, key);
  }

  default void put(String key, byte[] content) throws IOException {
    Path file = Files.createTempFile("spotwatch", ".object");
    try {
      put(key, Files.write(file, content));
    } finally {
      Files.delete(file);
    }
  }

  default void deleteAll(String folder) throws IOException {
    list(folder, batch -> delete(batch.stream().map(Item::key).toList()));
  }

  @Override
  default void close() {}
}
