package io.spotwatch.web.alert;

import io.spotwatch.base.net.Http;
import java.io.IOException;
import java.time.Duration;

/** Where alerts go. Its {@code toString} holds no secret. */
public sealed interface Destination permits Webhook, Mailbox {
  /** How long a server may take over each step. */
  Duration PATIENCE = Duration.ofSeconds(15);

  /** Stays the same from run to run, and through a change of password. */
  String key();

  /** Returns once the alert has been accepted. */
  void send(Alert alert, Http http) throws IOException;
}
