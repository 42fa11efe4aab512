package io.spotwatch.web.alert;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.time.Duration;

/** Sends one destination's alerts in order. The supervisor retries it, and shows when it fails. */
public record AlertSender(AlertBook book, Destination destination, Clock clock) implements Worker {
  /** One that a destination will never take must not hold up the rest for ever. */
  private static final Duration LONGEST_WAIT = Duration.ofDays(3);

  @Override
  public Duration step() throws IOException {
    Alert alert = book.oldest(destination).orElse(null);
    if (alert == null) {
      return Duration.ofSeconds(2);
    }
    try {
      destination.send(alert, Http.OF_THIS_PROCESS);
    } catch (IOException failure) {
      book.failed(destination, failure);
      if (alert.time().plus(LONGEST_WAIT).isBefore(clock.now())) {
        book.giveUp(destination, alert);
      }
      throw failure;
    }
    book.sent(destination, alert, clock.now());
    return AGAIN;
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT
        .withPatience(Duration.ofMinutes(3))
        .withLongestBackOff(Duration.ofMinutes(1));
  }

  @Override
  public Wakeup wakeup() {
    return book.wakeup(destination);
  }
}
