package io.spotwatch.web;

import io.javalin.http.HttpResponseException;
import io.spotwatch.archive.Archive;
import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.library.LibraryEditor;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.store.StorageAlarm;
import io.spotwatch.store.Store;
import org.jspecify.annotations.Nullable;

/**
 * What the API serves.
 *
 * @param editor null when the library comes from the templates topic
 * @param archive null when none is kept
 */
public record Backend(
    Store store,
    LiveLibrary library,
    @Nullable LibraryEditor editor,
    Monitor monitor,
    StorageAlarm alarm,
    @Nullable Archive archive,
    ReportSettings report,
    Ffmpeg ffmpeg) {

  LibraryEditor requireEditor() {
    if (editor == null) {
      throw new HttpResponseException(
          409, "This daemon follows the templates topic; change the library where it is published");
    }
    return editor;
  }

  Archive requireArchive() {
    if (archive == null) {
      throw new HttpResponseException(
          404, "This daemon keeps no archive; add an archive section to its configuration");
    }
    return archive;
  }
}
