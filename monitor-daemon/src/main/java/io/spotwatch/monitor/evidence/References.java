package io.spotwatch.monitor.evidence;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.DataFolder;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.match.library.Library;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Keeps the audio of each version of an ad that has aired, so that an airing can be heard beside
 * what it was matched against after its master is replaced or gone.
 */
public final class References implements Worker {
  public static final String FOLDER = "references";

  private final Supplier<Library> library;
  private final AiringLog airings;
  private final ClipEncoder encoder;
  private final Ffmpeg ffmpeg;
  private final DataFolder data;
  private final ObjectStore objects;

  /** Content ids that are kept, or could not be read. */
  private final Set<String> done = new HashSet<>();

  public References(Supplier<Library> library, Store store, Ffmpeg ffmpeg) {
    this.library = library;
    airings = store.airings();
    data = store.folder();
    objects = store.objects();
    this.ffmpeg = ffmpeg;
    encoder = new ClipEncoder(EvidenceSettings.DEFAULT, ffmpeg, data.spool());
  }

  /** An Ogg file, which exists if that version was kept. */
  public static StoredObject of(ObjectStore objects, String contentId) {
    return objects.get(FOLDER + "/" + contentId + ".ogg");
  }

  @Override
  public Duration step() throws IOException {
    Set<String> aired = Set.copyOf(airings.templateIds());
    Ads ads = airings.ads();
    for (Library.Entry entry : library.get().entries()) {
      boolean hasAired =
          ads.ofTemplate(entry.template().id()).filter(ad -> aired.contains(ad.id())).isPresent();
      if (hasAired && data.archiveShortfallBytes() == 0 && !done.contains(entry.contentId())) {
        boolean isKept = of(objects, entry.contentId()).size().isPresent();
        if (!isKept) {
          keep(entry);
        }
        done.add(entry.contentId());
        if (!isKept) {
          return Duration.ofMillis(500);
        }
      }
    }
    return Duration.ofSeconds(3);
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(10));
  }

  private void keep(Library.Entry entry) throws IOException {
    short[] samples;
    try {
      samples = entry.audio(ffmpeg);
      if (!entry.contentId().startsWith(Digests.contentId(entry.file()))) {
        return;
      }
    } catch (InputException | NoSuchFileException replacedMeanwhile) {
      return;
    }
    Path file =
        encoder
            .encode(
                out -> out.write(Samples.toBytes(samples, 0, samples.length)), samples.length, null)
            .file();
    try {
      objects.put(of(objects, entry.contentId()).key(), file);
    } finally {
      Files.delete(file);
    }
  }
}
