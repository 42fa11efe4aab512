package io.spotwatch.bench;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.audio.opus.OpusClips;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Copies a corpus's broadcasts through {@code capture.codec: opus}, record by record. Arguments:
 * the corpus, and the folder for the copies.
 */
public final class OpusRoundTrip {
  private static final int RECORD_SAMPLES = Samples.RATE / 2;

  private OpusRoundTrip() {}

  public static void main(String[] arguments) throws Exception {
    long records = 0;
    long bytes = 0;
    long encodingNanos = 0;
    long decodingNanos = 0;
    for (Path broadcast : new Corpus(Path.of(arguments[0])).broadcasts()) {
      short[] samples = Corpus.read(broadcast);
      try (OutputStream out =
          Files.newOutputStream(Path.of(arguments[1]).resolve(broadcast.getFileName()))) {
        out.write(Wav.header(Samples.FORMAT, 2L * samples.length));
        for (int at = 0; at < samples.length; at += RECORD_SAMPLES, records++) {
          long began = System.nanoTime();
          byte[] record =
              OpusClips.encode(
                  Samples.toBytes(samples, at, Math.min(RECORD_SAMPLES, samples.length - at)));
          long encoded = System.nanoTime();
          byte[] pcm = OpusClips.decode(record).pcm();
          encodingNanos += encoded - began;
          decodingNanos += System.nanoTime() - encoded;
          bytes += record.length;
          out.write(pcm);
        }
      }
    }
    double seconds = Samples.toSeconds(records * RECORD_SAMPLES);
    System.out.printf(
        "%.0f bytes a second; %.4f cores to encode a channel, and %.4f to decode it%n",
        bytes / seconds, encodingNanos / 1e9 / seconds, decodingNanos / 1e9 / seconds);
  }
}
