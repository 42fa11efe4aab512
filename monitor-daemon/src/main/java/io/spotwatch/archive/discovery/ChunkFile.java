package io.spotwatch.archive.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.RecordFile;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A chunk on disk: records of its description and links, of its keys, and of its frames. */
record ChunkFile(Path path) {
  private static final String MAGIC = "SWDC";
  private static final int VERSION = 1;
  private static final String EXTENSION = "chunk";

  /** The links that were found when the chunk was new. */
  record Contents(Chunk chunk, List<Link> links) {}

  static ChunkFile of(Path folder, long number) {
    return new ChunkFile(folder.resolve(String.format(Locale.ROOT, "%012d.%s", number, EXTENSION)));
  }

  /** In the order in which they were written. */
  static List<ChunkFile> in(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files
          .filter(file -> Folders.extension(file).equals(EXTENSION))
          .sorted()
          .map(ChunkFile::new)
          .toList();
    }
  }

  /** It is not synced, since a chunk that a crash has torn is only analysed again. */
  void write(Contents contents, long[] keys, Frames frames) throws IOException {
    // A record cannot be empty, so the keys follow their count.
    ByteBuffer keyBytes = ByteBuffer.allocate(Integer.BYTES + keys.length * Long.BYTES);
    keyBytes.putInt(keys.length).asLongBuffer().put(keys);
    Path partial = path.resolveSibling(".writing");
    Files.deleteIfExists(partial);
    try (FileChannel file = RecordFile.create(partial, MAGIC, VERSION)) {
      RecordFile.append(file, Json.write(contents).getBytes(UTF_8));
      RecordFile.append(file, keyBytes.array());
      RecordFile.append(file, frames.toBytes());
    }
    Files.move(partial, path, StandardCopyOption.ATOMIC_MOVE);
  }

  Contents contents() throws IOException {
    return Json.read(new String(record(0), UTF_8), Contents.class);
  }

  long[] keys() throws IOException {
    ByteBuffer bytes = ByteBuffer.wrap(record(1));
    long[] keys = new long[bytes.getInt()];
    bytes.asLongBuffer().get(keys);
    return keys;
  }

  Frames frames(Span span) throws IOException {
    return Frames.fromBytes(span, record(2));
  }

  long bytes() {
    return path.toFile().length();
  }

  private byte[] record(int index) throws IOException {
    try (FileChannel file = RecordFile.open(path, MAGIC, VERSION)) {
      long position = RecordFile.HEADER_BYTES;
      for (int at = 0; ; at++) {
        byte[] record = RecordFile.read(file, position);
        if (record == null) {
          throw new IOException(path + ": the file is damaged");
        } else if (at == index) {
          return record;
        }
        position += RecordFile.FRAME_BYTES + record.length;
      }
    }
  }
}
