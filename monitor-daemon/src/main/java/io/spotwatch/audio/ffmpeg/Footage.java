package io.spotwatch.audio.ffmpeg;

import java.nio.file.Path;

/**
 * Pictures or sound to be worked on.
 *
 * @param isMaster whether it is a media file, timed from its start. Otherwise it holds formats and
 *     packets as {@link HostProtocol} has them
 */
public record Footage(Path file, boolean isMaster) {
  /** Containers that hold their own tracks. A playlist in disguise could read other files. */
  public static final String MEDIA_FORMATS =
      "wav,w64,aiff,caf,au,mp3,aac,loas,flac,ogg,mov,mxf,mpegts,mpeg,matroska,avi,asf,flv,ac3,eac3,dts,amr,wv";
}
