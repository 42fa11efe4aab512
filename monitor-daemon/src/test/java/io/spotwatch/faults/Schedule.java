package io.spotwatch.faults;

import io.spotwatch.base.time.Clock;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The faults of one run: a few, at seeded times, which may overlap. */
final class Schedule {
  /** What can go wrong, at each hand-over from source to broker. */
  enum Kind {
    WORKER_STALLS,
    POLL_THROWS,
    COMMIT_TIMES_OUT,
    PARTITION_REVOKED,
    PARTITION_LOST,
    MATCHER_THROWS,
    RECORDER_THROWS,
    NO_ROOM_FOR_EVIDENCE,
    DISK_FULL,
    STORE_THROWS_FOR_ONE_CHANNEL,
    STORE_THROWS_AFTER_WRITING,
    DIES_WHILE_STORING,
    BROKER_AWAY,
    TOPIC_REFUSED,
    RECORDS_REFUSED_FOR_ONE_CHANNEL,
    RECEIPT_LOST,
    DIES_WHILE_PUBLISHING,
    KILLED,
    KILLED_WITH_ITS_DISK,
    TERMINATED
  }

  /** {@code choice} picks the worker, channel or topic that is struck. */
  record Fault(Kind kind, int fromMillis, int toMillis, int choice) {
    <T> T among(List<T> things) {
      return things.get(choice % things.size());
    }
  }

  static final int ENDS_MILLIS = 100_000;

  private final List<Fault> faults = new ArrayList<>();
  private final Set<Fault> spent = new HashSet<>();
  private final Set<Kind> struck = EnumSet.noneOf(Kind.class);
  private final Clock clock;

  Schedule(Random random, Clock clock) {
    this.clock = clock;
    for (int left = 1 + random.nextInt(7); left > 0; left--) {
      int from = random.nextInt(70_000);
      faults.add(
          new Fault(
              Kind.values()[random.nextInt(Kind.values().length)],
              from,
              from + 500 + random.nextInt(29_500),
              random.nextInt(1000)));
    }
  }

  /** Whether a lasting fault of this kind is on now, and is aimed at the caller. */
  boolean isOn(Kind kind, Predicate<Fault> aimedHere) {
    boolean on = active(kind).anyMatch(aimedHere);
    if (on) {
      struck.add(kind);
    }
    return on;
  }

  boolean isOn(Kind kind) {
    return isOn(kind, fault -> true);
  }

  /** A fault that happens once, at the first chance in its time. */
  Optional<Fault> strike(Kind kind) {
    Optional<Fault> due = active(kind).filter(fault -> !spent.contains(fault)).findFirst();
    due.ifPresent(
        fault -> {
          spent.add(fault);
          struck.add(kind);
        });
    return due;
  }

  Set<Kind> struck() {
    return struck;
  }

  @Override
  public String toString() {
    return faults.toString();
  }

  private Stream<Fault> active(Kind kind) {
    long now = clock.steadyNanos() / 1_000_000;
    return faults.stream()
        .filter(fault -> fault.kind == kind && fault.fromMillis <= now && now < fault.toMillis);
  }
}
