package io.spotwatch.match.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Several changes to a templates folder that happen together or not at all. They are made ready in
 * a hidden folder, and one rename commits them. Whoever next reads the templates finishes a commit
 * that a kill broke off.
 */
final class FolderEdit implements AutoCloseable {
  private static final String DRAFT = ".edit-draft";
  private static final String COMMITTED = ".edit";
  private static final String PLAN = "plan.json";

  /** A file's lock is held for the whole process, which may not ask for it twice. */
  private static final ReentrantLock IN_PROCESS = new ReentrantLock();

  /** Paths are relative to the templates folder. */
  private record Move(String from, String to) {}

  private record Plan(int version, List<Move> moves) {}

  private final Path folder;
  private final FileChannel lock;
  private final List<Move> moves = new ArrayList<>();

  /** Waits for any other edit, of this process or another. */
  FolderEdit(Path folder) throws IOException {
    this.folder = folder.toAbsolutePath();
    Path lockFile = folder.resolve(".lock");
    IN_PROCESS.lock();
    try {
      lock = FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
    } catch (IOException failure) {
      IN_PROCESS.unlock();
      throw failure;
    }
    try {
      lock.lock();
      Folders.shareWithGroup(lockFile);
      finish();
      Folders.deleteTree(folder.resolve(DRAFT));
      for (File leftOver : Objects.requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
        if (leftOver.getName().matches("\\.[0-9a-f-]{36}\\.part")) {
          Files.deleteIfExists(leftOver.toPath());
        }
      }
    } catch (IOException | RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /** Finishes or clears away what a killed editor left, if this user may. */
  static void finishAny(Path folder) throws IOException {
    if (!IN_PROCESS.isHeldByCurrentThread()
        && (Files.exists(folder.resolve(COMMITTED)) || Files.exists(folder.resolve(DRAFT)))
        && Files.isWritable(folder)) {
      new FolderEdit(folder).close();
    }
  }

  /** Moves a file of the folder, to a place that is free. */
  void move(Path from, Path to) {
    moves.add(
        new Move(
            folder.relativize(from.toAbsolutePath()).toString(),
            folder.relativize(to.toAbsolutePath()).toString()));
  }

  /** Removes a file of the folder. */
  void delete(Path file) {
    move(file, folder.resolve(COMMITTED).resolve("gone-" + moves.size()));
  }

  /** The paths that it adds, changes or removes, relative to the folder. */
  Set<String> touched() {
    return moves.stream()
        .flatMap(move -> Stream.of(move.from, move.to))
        .filter(path -> !path.startsWith(COMMITTED + "/"))
        .collect(Collectors.toSet());
  }

  /** Writes a file, in place of any that is there, and returns where it waits. */
  Path write(Path target, InputStream content) throws IOException {
    String name = Integer.toString(moves.size());
    Path staged = directory(folder.resolve(DRAFT)).resolve(name);
    Files.copy(content, staged);
    try (FileChannel written = FileChannel.open(staged, StandardOpenOption.WRITE)) {
      written.force(true);
    }
    Folders.shareWithGroup(staged);
    move(folder.resolve(COMMITTED).resolve(name), target);
    return staged;
  }

  void write(Path target, byte[] content) throws IOException {
    write(target, new ByteArrayInputStream(content));
  }

  void commit() throws IOException {
    prepare();
    finish();
  }

  /** From here on the edit happens, whoever finishes it. */
  void prepare() throws IOException {
    Path plan = directory(folder.resolve(DRAFT)).resolve(PLAN);
    Folders.writeAndSync(plan, Json.write(new Plan(1, moves)).getBytes(UTF_8));
    Folders.shareWithGroup(plan);
    Files.move(folder.resolve(DRAFT), folder.resolve(COMMITTED), StandardCopyOption.ATOMIC_MOVE);
  }

  @Override
  public void close() throws IOException {
    try (lock) {
      Folders.deleteTree(folder.resolve(DRAFT));
    } finally {
      IN_PROCESS.unlock();
    }
  }

  /**
   * A move whose source is gone is done, and so is one of the folder's own files whose target is
   * there.
   */
  private void finish() throws IOException {
    Path plan = folder.resolve(COMMITTED).resolve(PLAN);
    for (Move move :
        Files.exists(plan)
            ? Json.read(Files.readString(plan), Plan.class).moves
            : List.<Move>of()) {
      Path from = folder.resolve(move.from).normalize();
      Path to = folder.resolve(move.to).normalize();
      boolean isInside = from.startsWith(folder.normalize()) && to.startsWith(folder.normalize());
      if (isInside
          && Files.exists(from)
          && (move.from.startsWith(COMMITTED + "/") || !Files.exists(to))) {
        directory(Objects.requireNonNull(to.getParent()));
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
      }
    }
    Folders.deleteTree(folder.resolve(COMMITTED));
  }

  private static Path directory(Path path) throws IOException {
    if (!Files.isDirectory(path)) {
      directory(Objects.requireNonNull(path.getParent()));
      Folders.shareWithGroup(Files.createDirectory(path));
    }
    return path;
  }
}
