package io.spotwatch.app.daemon;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.Publisher;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.io.PrintStream;
import java.util.Objects;
import java.util.Set;

/** Where events go when there is no Kafka: one JSON object a line. */
record StdoutPublisher(PrintStream out) implements Publisher {
  @Override
  public void publish(Outbox.Entry entry) throws IOException {
    String json = entry.json();
    if (Set.of(Outbox.Kind.COVERAGE, Outbox.Kind.CANDIDATE, Outbox.Kind.WITHHELD)
        .contains(entry.kind())) {
      return;
    }
    StoredObject clip = entry.evidence();
    if (clip != null) {
      Detection detection = Json.read(json, Detection.class);
      json =
          Json.write(
              detection.withEvidence(
                  Objects.requireNonNull(detection.evidence())
                      .at(clip.toString())
                      .replacePictures(picture -> picture.at(clip.picture(picture).toString()))));
    }
    out.println(json);
    if (out.checkError()) {
      throw new IOException("standard output is closed");
    }
  }
}
