package io.spotwatch.bench;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.base.event.Detection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An endless loop of programme, with an ad off the FM broadcast at a fixed interval. */
final class Programme {
  static final int LOOP_SECONDS = 3600;

  /** An ad and where in the loop it starts. */
  record Slot(String templateId, int startSeconds, double seconds) {}

  private final short[] loop;
  private final List<Slot> slots = new ArrayList<>();

  Programme(Corpus corpus, int airingsPerHour) throws IOException {
    short[] fm = corpus.broadcast("fm");
    List<Corpus.Aired> ads = corpus.airings("fm");
    // Ten minutes of programme from before the dead air and tones, over and over.
    short[] filler = corpus.broadcast("no-ads");
    loop = new short[LOOP_SECONDS * Samples.RATE];
    for (int i = 0; i < loop.length; i++) {
      loop[i] = filler[i % (600 * Samples.RATE)];
    }
    for (int i = 0; i < airingsPerHour; i++) {
      Corpus.Aired ad = ads.get(i);
      Slot slot =
          new Slot(
              ad.templateIds().get(0),
              30 + i * LOOP_SECONDS / airingsPerHour,
              ad.end() - ad.start());
      System.arraycopy(
          fm,
          (int) Samples.ofSeconds(ad.start()),
          loop,
          slot.startSeconds * Samples.RATE,
          (int) Samples.ofSeconds(slot.seconds));
      slots.add(slot);
    }
  }

  Path saveAs(Path wav) throws IOException {
    return Files.write(wav, Wav.toBytes(loop));
  }

  List<Slot> slots() {
    return slots;
  }

  byte[] pcm(int fromSample, int count) {
    return Samples.toBytes(loop, fromSample % loop.length, count);
  }

  /** The slot that a detection rightly reports, given how far into the loop its channel began. */
  Optional<Slot> slotOf(Detection found, Instant began, double shiftSeconds) {
    double origin =
        Duration.between(began, found.start()).toMillis() / 1000.0
            - found.templateStartSeconds()
            + shiftSeconds;
    return slots.stream()
        .filter(slot -> slot.templateId.equals(found.templateId()))
        .filter(slot -> Math.abs(origin % LOOP_SECONDS - slot.startSeconds) < 0.25)
        .findFirst();
  }
}
