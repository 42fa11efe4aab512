package io.spotwatch.ingest.logger;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import java.nio.file.Path;

/** A folder that an audio logger writes one station's files to. */
public record FolderSettings(Path path, Naming naming, TrackChoice track, InputSelector input) {}
