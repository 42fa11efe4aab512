package io.spotwatch.ledger.objects;

import io.spotwatch.base.event.Evidence;
import java.io.IOException;
import java.io.InputStream;
import java.util.OptionalLong;

/** One object, which may have gone. Reading then throws {@link NoSuchFileException}. */
public record StoredObject(ObjectStore store, String key) {
  public OptionalLong size() throws IOException {
    return store.size(key);
  }

  public InputStream open() throws IOException {
    return store.open(key, 0, Long.MAX_VALUE);
  }

  public byte[] bytes() throws IOException {
    return bytes(0, Long.MAX_VALUE);
  }

  /** {@code toByte} is exclusive, and may be past its end. */
  public byte[] bytes(long fromByte, long toByte) throws IOException {
    try (InputStream in = store.open(key, fromByte, toByte)) {
      return in.readAllBytes();
    }
  }

  /** One of this clip's pictures. */
  public StoredObject picture(Evidence picture) {
    return new StoredObject(store, picture.beside(key));
  }

  public String extension() {
    return key.substring(key.lastIndexOf('.') + 1);
  }

  @Override
  public String toString() {
    return store.locate(key);
  }
}
