package io.spotwatch.archive.discovery;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.base.io.Folders;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** The candidates' clips, as WAV files. */
public record ClipFolder(ObjectStore objects, String folder) {
  private static final int HEADER_BYTES = Wav.header(Samples.FORMAT, 0).length;

  public StoredObject file(String id) {
    return objects.get(folder + "/" + id + ".wav");
  }

  void write(String id, short[] samples) throws IOException {
    objects.put(file(id).key(), Wav.toBytes(samples));
  }

  /** The part between two positions, in seconds. */
  short[] read(String id, double fromSeconds, double toSeconds) throws IOException {
    byte[] bytes = file(id).bytes();
    int from = (int) Samples.ofSeconds(fromSeconds);
    short[] samples = new short[(int) Samples.ofSeconds(toSeconds) - from];
    if (bytes.length < HEADER_BYTES + 2 * (from + samples.length)) {
      throw new EOFException(file(id) + ": the file is cut short");
    }
    ByteBuffer.wrap(bytes)
        .order(ByteOrder.LITTLE_ENDIAN)
        .position(HEADER_BYTES + 2 * from)
        .asShortBuffer()
        .get(samples);
    return samples;
  }

  void delete(String id) throws IOException {
    objects.delete(List.of(file(id).key()));
  }

  /** Removes the clips that a crash has left behind. */
  void retain(Set<String> ids) throws IOException {
    objects.list(
        folder,
        batch ->
            objects.delete(
                batch.stream()
                    .map(ObjectStore.Item::key)
                    .filter(key -> !ids.contains(Folders.stem(Path.of(key))))
                    .toList()));
  }
}
