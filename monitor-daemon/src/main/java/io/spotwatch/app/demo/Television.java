package io.spotwatch.app.demo;

import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/** The made-up TV station, and its two spots, which have one soundtrack and two prices. */
final class Television {
  private static final Sound SOUNDTRACK = Sound.ad(16, 8);

  static final List<Station.Ad> ADS =
      List.of(
          new Station.Ad("SOFA0508499", "Sofa So Good", "Three seats for $499", SOUNDTRACK),
          new Station.Ad("SOFA0608399", "Sofa So Good", "Three seats for $399", SOUNDTRACK));

  private final Screen screen = new Screen();

  Television() throws IOException {}

  void saveMaster(Station.Ad ad, Path file) throws IOException {
    save(
        new Station("", ad.sound(), List.of(new Station.Aired(ad, 0, ad.sound().seconds(), true))),
        file,
        false);
  }

  void saveRecording(Station station, Path file) throws IOException {
    save(station, file, true);
  }

  /** Sends in real time until the viewer hangs up. */
  void broadcast(OutputStream viewer) throws IOException, InterruptedException {
    AviWriter avi = new AviWriter(viewer, Screen.WIDTH, Screen.HEIGHT);
    Deadline next = Clock.SYSTEM.deadlineIn(Duration.ZERO);
    for (long lap = System.currentTimeMillis(); ; lap++) {
      Station station = Station.television(lap);
      byte[] pcm = station.audio().toBytes();
      for (int frame = 0; frame < pcm.length / AviWriter.SOUND_BYTES; frame++) {
        write(avi, station, pcm, frame, true);
        next = next.plus(Duration.ofSeconds(1).dividedBy(AviWriter.FRAMES_PER_SECOND));
        Clock.SYSTEM.sleep(next.remaining());
      }
    }
  }

  private void save(Station station, Path file, boolean isOnAir) throws IOException {
    byte[] pcm = station.audio().toBytes();
    try (OutputStream out = Files.newOutputStream(file)) {
      AviWriter avi = new AviWriter(out, Screen.WIDTH, Screen.HEIGHT);
      for (int frame = 0; frame < pcm.length / AviWriter.SOUND_BYTES; frame++) {
        write(avi, station, pcm, frame, isOnAir);
      }
    }
  }

  private void write(AviWriter avi, Station station, byte[] pcm, int frame, boolean isOnAir)
      throws IOException {
    double seconds = frame / (double) AviWriter.FRAMES_PER_SECOND;
    Station.Aired aired =
        station.airings().stream()
            .filter(
                one ->
                    seconds >= one.startSeconds()
                        && seconds < one.startSeconds() + one.airtimeSeconds())
            .findFirst()
            .orElse(null);
    avi.write(
        aired == null
            ? screen.frame(null, (int) seconds, isOnAir)
            : screen.frame(aired.ad(), (int) (seconds - aired.startSeconds()), isOnAir),
        Arrays.copyOfRange(
            pcm, frame * AviWriter.SOUND_BYTES, (frame + 1) * AviWriter.SOUND_BYTES));
  }
}
