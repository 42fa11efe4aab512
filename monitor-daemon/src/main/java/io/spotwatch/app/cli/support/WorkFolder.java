package io.spotwatch.app.cli.support;

import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.io.Folders;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A temporary folder, which goes when it is closed or when a signal ends the process. */
public final class WorkFolder implements AutoCloseable {
  private final Path path;

  public WorkFolder() throws IOException {
    path = Files.createTempDirectory("spotwatch");
    Threads.atExit(this::close);
  }

  public Path path() {
    return path;
  }

  @Override
  public void close() {
    try {
      Folders.deleteTree(path);
    } catch (IOException | UncheckedIOException failure) {
      Terminal.complain(path + ": this temporary folder could not be removed; delete it");
    }
  }
}
