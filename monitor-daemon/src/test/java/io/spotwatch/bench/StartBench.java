package io.spotwatch.bench;

import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.nio.file.Files;
import java.nio.file.Path;

/** The time from the launcher's start to readiness. Argument: the corpus. */
public final class StartBench {
  private static final int ROUNDS = 6;

  private StartBench() {}

  public static void main(String[] arguments) throws Exception {
    Corpus corpus = new Corpus(Path.of(arguments[0]));
    Path folder = Files.createTempDirectory("start");
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    String yaml =
        "templates: %s\nchannels: [{id: radio, file: {path: radio.wav, speed: 1}}]"
            .formatted(corpus.templates());
    for (int round = 0; round < ROUNDS; round++) {
      long began = System.nanoTime();
      try (Product daemon = Product.daemon(folder, Vitals.heap("512m"), yaml)) {
        System.out.printf(
            "%s: ready in %.1f s with %.0f templates%n",
            round == 0 ? "empty cache" : "cached",
            (System.nanoTime() - began) / 1e9,
            daemon.metric("spotwatch_templates"));
        daemon.stop();
      }
    }
  }
}
