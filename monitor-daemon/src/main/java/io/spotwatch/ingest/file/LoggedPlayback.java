package io.spotwatch.ingest.file;

import io.spotwatch.ingest.AudioInput;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs and counts what there is to say of a channel's recordings. */
public class LoggedPlayback implements PlaybackListener {
  private static final Logger LOG = LoggerFactory.getLogger(LoggedPlayback.class);

  private final AudioInput input;
  private String lastPassedOver = "";
  private @Nullable String problem;

  public LoggedPlayback(AudioInput input) {
    this.input = input;
  }

  /** Why the latest unreadable file was. */
  Optional<String> problem() {
    return Optional.ofNullable(problem);
  }

  @Override
  public void warning(String message) {
    input.count(AudioInput.Fault.FLAWED_RECORDING);
    LOG.warn("{}", message);
  }

  /** A logger's files are all alike, so it is said once. */
  @Override
  public void passedOver(Recording file, String what, Remedy remedy) {
    if (!what.equals(lastPassedOver)) {
      lastPassedOver = what;
      LOG.warn(
          "{}: {}; {}",
          file.path(),
          what,
          remedy == Remedy.CHOOSE_TRACK
              ? "the keys program, language and track choose another"
              : "list a channel for each, with input: 1, input: 2 and so on");
    }
  }

  @Override
  public void unreadable(Recording file, String message) {
    input.count(AudioInput.Fault.FLAWED_RECORDING);
    problem = message;
    LOG.error("{}", message);
  }
}
