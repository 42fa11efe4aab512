package io.spotwatch.kafka.publish;

import io.spotwatch.base.concurrent.SideCalls;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.Publisher;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the clips of outbox entries. Those in a bucket are fetched a few ahead. */
final class ClipReader {
  private static final Logger LOG = LoggerFactory.getLogger(ClipReader.class);
  private static final int AHEAD = 6;

  private final SideCalls fetchers = new SideCalls("clip-download", AHEAD);
  private final Deque<StoredObject> expected = new ArrayDeque<>();
  private final Map<StoredObject, SideCalls.Call<byte[]>> fetches = new HashMap<>();

  void expect(List<Outbox.Entry> entries) {
    expected.clear();
    fetches.clear();
    entries.stream()
        .map(Outbox.Entry::evidence)
        .filter(clip -> clip != null && clip.store().isRemote())
        .forEach(expected::add);
  }

  /** Null if it has none. */
  byte @Nullable [] read(Outbox.Entry entry)
      throws UnreachableException, Publisher.RecordRefusedException, InterruptedException {
    StoredObject clip = entry.evidence();
    while (fetches.size() < AHEAD && !expected.isEmpty()) {
      StoredObject next = expected.remove();
      fetches.put(next, fetchers.start(next::bytes));
    }
    try {
      SideCalls.Call<byte[]> fetch = fetches.remove(clip);
      return clip == null ? null : fetch == null ? clip.bytes() : fetch.await();
    } catch (NoSuchFileException gone) {
      LOG.error(
          "{} was removed before it was published, so its detection goes without evidence", clip);
      return null;
    } catch (UnreachableException away) {
      throw away;
    } catch (IOException failure) {
      throw new Publisher.RecordRefusedException(
          clip + ": " + InputException.explain(failure), failure);
    }
  }

  /** Null if it cannot be had. */
  static byte @Nullable [] readPicture(StoredObject picture) throws UnreachableException {
    try {
      return picture.bytes();
    } catch (UnreachableException away) {
      throw away;
    } catch (IOException failure) {
      LOG.error(
          "{}: {}, so its detection goes without it", picture, InputException.explain(failure));
      return null;
    }
  }
}
