package io.spotwatch.ledger.objects;

import io.spotwatch.base.io.Folders;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.input.BoundedInputStream;

/** Objects as files, under their keys. */
public record FolderStore(Path root) implements ObjectStore {
  @Override
  public void put(String key, Path file) throws IOException {
    try (InputStream content = Files.newInputStream(file)) {
      put(key, content);
    }
  }

  @Override
  public void put(String key, byte[] content) throws IOException {
    put(key, new ByteArrayInputStream(content));
  }

  public void put(String key, InputStream content) throws IOException {
    Path folder = Files.createDirectories(Objects.requireNonNull(file(key).getParent()));
    Path partial = folder.resolve("." + UUID.randomUUID() + ".part");
    try {
      Files.copy(content, partial);
      Folders.sync(partial);
      Files.move(partial, file(key), StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
    Folders.sync(folder);
  }

  @Override
  public InputStream open(String key, long fromByte, long toByte) throws IOException {
    return BoundedInputStream.builder()
        .setInputStream(Channels.newInputStream(FileChannel.open(file(key)).position(fromByte)))
        .setMaxCount(toByte - fromByte)
        .get();
  }

  @Override
  public OptionalLong size(String key) throws IOException {
    try {
      return OptionalLong.of(Files.size(file(key)));
    } catch (NoSuchFileException gone) {
      return OptionalLong.empty();
    }
  }

  @Override
  public void delete(List<String> keys) throws IOException {
    for (String key : keys) {
      Files.deleteIfExists(file(key));
    }
  }

  @Override
  public void deleteAll(String folder) throws IOException {
    Folders.deleteTree(file(folder));
  }

  @Override
  public List<String> folders(String folder) throws IOException {
    return children(folder).stream().filter(File::isDirectory).map(File::getName).toList();
  }

  /** A folder's own files come before those of the folders in it. */
  @Override
  public void list(String folder, IOConsumer<List<Item>> batches) throws IOException {
    batches.accept(
        children(folder).stream()
            .filter(File::isFile)
            .map(
                file ->
                    new Item(
                        folder + "/" + file.getName(),
                        file.length(),
                        Instant.ofEpochMilli(file.lastModified())))
            .toList());
    for (String inner : folders(folder)) {
      list(folder + "/" + inner, batches);
    }
  }

  @Override
  public String locate(String key) {
    return file(key).toAbsolutePath().toString();
  }

  @Override
  public boolean isRemote() {
    return false;
  }

  public Path file(String key) {
    return root.resolve(key);
  }

  private List<File> children(String folder) throws IOException {
    try (Stream<Path> entries = Files.list(file(folder))) {
      return entries.sorted().map(Path::toFile).toList();
    } catch (NoSuchFileException none) {
      return List.of();
    }
  }
}
