package io.spotwatch.audio.reel;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * A log of bytes whose newest pages are in memory, and the others in files until they are dropped.
 * Most files go before the system has written them out. Safe for any thread.
 */
final class Pages {
  static final int PAGE_BYTES = 256 * 1024;
  private static final int IN_MEMORY = 40;

  /** Beyond these the disk is not keeping up, and the oldest page is lost. */
  private static final int MOST_IN_MEMORY = 128;

  private final Reel.Settings settings;
  private final String name = UUID.randomUUID().toString();
  private final NavigableMap<Long, byte[]> inMemory = new TreeMap<>();
  private final NavigableSet<Long> onDisk = new TreeSet<>();

  /** Pages are used again, since the heap would otherwise grow by all that passes through. */
  private final Deque<byte[]> spare = new ArrayDeque<>();

  private final Object tidying = new Object();
  private long end;

  Pages(Reel.Settings settings) {
    this.settings = settings;
  }

  synchronized long end() {
    return end;
  }

  synchronized void append(byte[] bytes, int length) {
    for (int at = 0; at < length; ) {
      byte[] page =
          inMemory.computeIfAbsent(
              end / PAGE_BYTES, number -> spare.isEmpty() ? new byte[PAGE_BYTES] : spare.pop());
      int count = (int) Math.min(length - at, PAGE_BYTES - end % PAGE_BYTES);
      System.arraycopy(bytes, at, page, (int) (end % PAGE_BYTES), count);
      at += count;
      end += count;
    }
    while (inMemory.size() > MOST_IN_MEMORY) {
      inMemory.pollFirstEntry();
    }
  }

  /** Drops what lies before an offset, and moves to disk what memory should not hold. */
  void tidy(long keptFrom) {
    synchronized (tidying) {
      // A file that cannot be deleted now goes when its folder is next emptied.
      drop(keptFrom / PAGE_BYTES).forEach(page -> file(page).toFile().delete());
      for (Map.Entry<Long, byte[]> page = excess(); page != null; page = excess()) {
        moved(page, write(page));
      }
    }
  }

  /** For one thread, which reads in order. */
  final class Reader {
    private final byte[] page = new byte[PAGE_BYTES];
    private long number = -1;

    void copy(long offset, int length, OutputStream out) throws IOException {
      for (long at = offset; at < offset + length; ) {
        if (at / PAGE_BYTES != number) {
          number = at / PAGE_BYTES;
          load();
        }
        int count = (int) Math.min(offset + length - at, PAGE_BYTES - at % PAGE_BYTES);
        out.write(page, (int) (at % PAGE_BYTES), count);
        at += count;
      }
    }

    private void load() throws IOException {
      synchronized (Pages.this) {
        byte[] held = inMemory.get(number);
        if (held != null) {
          System.arraycopy(held, 0, page, 0, PAGE_BYTES);
          return;
        } else if (!onDisk.contains(number)) {
          throw new IOException("the disk had no room for them, or was too slow");
        }
      }
      try (InputStream in = Files.newInputStream(file(number))) {
        IOUtils.readFully(in, page);
      }
    }
  }

  private synchronized List<Long> drop(long firstKept) {
    Map<Long, byte[]> freed = inMemory.headMap(firstKept);
    freed.values().stream()
        .limit(Math.max(0, IN_MEMORY + freed.size() - inMemory.size() - spare.size()))
        .forEach(spare::push);
    freed.clear();
    if (inMemory.isEmpty()) {
      spare.clear();
    }
    List<Long> files = List.copyOf(onDisk.headSet(firstKept));
    onDisk.headSet(firstKept).clear();
    return files;
  }

  private synchronized Map.@Nullable Entry<Long, byte[]> excess() {
    return inMemory.size() > IN_MEMORY ? inMemory.firstEntry() : null;
  }

  private boolean write(Map.Entry<Long, byte[]> page) {
    if (!settings.hasRoom().getAsBoolean()) {
      return false;
    }
    try (FileChannel file =
        FileChannel.open(
            file(page.getKey()), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
      return file.write(ByteBuffer.wrap(page.getValue())) == PAGE_BYTES;
    } catch (IOException toldWhenRead) {
      return false;
    }
  }

  private synchronized void moved(Map.Entry<Long, byte[]> page, boolean isWritten) {
    inMemory.remove(page.getKey());
    spare.push(page.getValue());
    if (isWritten) {
      onDisk.add(page.getKey());
    } else {
      boolean unused = file(page.getKey()).toFile().delete();
    }
  }

  private Path file(long page) {
    return settings.folder().resolve(name + "-" + page + ".reel");
  }
}
