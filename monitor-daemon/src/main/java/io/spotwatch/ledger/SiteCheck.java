package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.engine.Postgres;
import io.spotwatch.ledger.objects.BucketStore;
import io.spotwatch.ledger.shared.SiteValues;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.Optional;
import java.util.UUID;

/**
 * Makes sure that a database, a bucket and a data folder belong together. With the wrong bucket
 * proofs would be missing, and another site's would be swept away.
 */
record SiteCheck(Database database) {
  private static final String MARKER = "site.json";
  private static final String MOVE =
      "move the site with `spotwatch backup` and `spotwatch restore`";

  private record Marker(int version, String id) {}

  /**
   * For a daemon. The first one marks an empty bucket as its database's.
   *
   * @throws InputException if they do not
   */
  void forWriting() throws IOException {
    connect();
    if (database.engine.isShared()
        && Files.exists(database.folder.resolve(Database.FILE_NAME))
        && !has("template_periods")
        && !has("coverage")
        && !has("detections")) {
      throw new InputException(
          database.folder
              + ": this folder has a site's data, and "
              + database.engine
              + " is empty; "
              + MOVE
              + ", or choose another dataDir");
    }
    if (database.objects.isRemote()
        && database.read(SiteValues.BUCKET::in).isEmpty()
        && hasObjects()) {
      throw new InputException(
          "this site's clips are in its data folder, and not in " + database.objects + "; " + MOVE);
    }
    bindBucket();
  }

  void forReading() throws UnreachableException {
    if (database.engine instanceof Postgres server) {
      server.connect();
    }
    if (!database.objects.isRemote() && database.read(SiteValues.BUCKET::in).isPresent()) {
      throw new InputException(
          database.engine
              + ": this site's audio is in a bucket; use a configuration that has its objects section, or "
              + MOVE);
    }
  }

  void connect() throws UnreachableException {
    forReading();
    if (database.objects instanceof BucketStore bucket) {
      bucket.check();
    }
  }

  void bindBucket() throws IOException {
    if (!database.objects.isRemote()) {
      return;
    }
    Optional<String> marked = marked();
    String id =
        marked.isPresent()
            ? database.read(SiteValues.BUCKET::in).orElse("")
            : database.write(
                Lock.on("site"),
                handle ->
                    SiteValues.BUCKET
                        .in(handle)
                        .orElseGet(() -> SiteValues.BUCKET.set(handle, UUID.randomUUID())));
    if (marked.isPresent() && !marked.get().equals(id)) {
      throw new InputException(
          database.objects
              + " belongs to another database than "
              + database.engine
              + "; name that database, or another bucket or objects.prefix");
    } else if (marked.isEmpty() && hasObjects() && marked().isEmpty()) {
      throw new InputException(
          database.objects
              + " is not the one that holds the audio of "
              + database.engine
              + "; correct the objects section");
    } else if (marked.isEmpty()) {
      database.objects.put(MARKER, Json.write(new Marker(1, id)).getBytes(UTF_8));
    }
  }

  boolean has(String rows) {
    return database.read(
        handle ->
            handle.select("SELECT EXISTS (SELECT 1 FROM " + rows + ")").mapTo(boolean.class).one());
  }

  private boolean hasObjects() {
    return has("detections WHERE evidence_file IS NOT NULL")
        || has("archive_segments")
        || has("library_files");
  }

  private Optional<String> marked() throws IOException {
    try {
      return Optional.of(
          Json.read(new String(database.objects.get(MARKER).bytes(), UTF_8), Marker.class).id);
    } catch (NoSuchFileException unmarked) {
      return Optional.empty();
    } catch (IllegalArgumentException foreign) {
      return Optional.of("?");
    }
  }
}
