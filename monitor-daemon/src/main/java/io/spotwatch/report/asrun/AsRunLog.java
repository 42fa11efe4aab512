package io.spotwatch.report.asrun;

import io.spotwatch.event.Detection;
import io.spotwatch.report.ReportSettings;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.DetectionFilter;
import io.spotwatch.store.DetectionLog;
import io.spotwatch.store.TemplateHistory;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What aired, channel by channel, with each ad's place in its break. */
final class AsRunLog {
  /** A break that straddles an end of the period is read this far, to count all its ads. */
  private static final Duration BREAK_REACH = Duration.ofMinutes(30);

  private static final int MAX_BREAK = 1000;

  /**
   * One airing.
   *
   * @param position from 1; null for music, which is in no break
   */
  record Entry(
      Detection detection,
      Instant start,
      @Nullable Integer position,
      @Nullable Integer breakSize) {}

  /** Takes entries in order. */
  @FunctionalInterface
  interface Visitor {
    void visit(Entry entry) throws IOException;
  }

  private final DetectionLog log;
  private final DetectionFilter filter;
  private final Duration breakGap;
  private final Set<String> music;

  AsRunLog(
      DetectionLog log, CoverageLog coverage, DetectionFilter filter, ReportSettings settings) {
    this.log = log;
    this.filter = filter;
    breakGap = settings.breakGap();
    music = new TemplateHistory(coverage).music();
  }

  /** A break is made of every ad in it, whether or not the filter wants them all. */
  void forEach(Visitor visitor) throws IOException {
    for (String channel : filter.channel() == null ? log.channels() : List.of(filter.channel())) {
      List<Detection> held = new ArrayList<>();
      Instant breakEnd = Instant.EPOCH;
      Instant from =
          filter.from() == null ? Instant.EPOCH.plusMillis(1) : filter.from().minus(BREAK_REACH);
      for (Detection detection :
          log.oldestFirst(
              DetectionFilter.on(
                  channel, from, filter.to() == null ? null : filter.to().plus(BREAK_REACH)))) {
        if (detection.start() == null || detection.end() == null) {
          continue;
        }
        if (detection.start().isAfter(breakEnd.plus(breakGap)) || held.size() == MAX_BREAK) {
          flush(held, visitor);
        }
        held.add(detection);
        breakEnd = music.contains(detection.templateId()) ? breakEnd : detection.end();
      }
      flush(held, visitor);
    }
  }

  private void flush(List<Detection> held, Visitor visitor) throws IOException {
    int size =
        (int) held.stream().filter(detection -> !music.contains(detection.templateId())).count();
    int position = 0;
    for (Detection detection : held) {
      boolean isAd = !music.contains(detection.templateId());
      position += isAd ? 1 : 0;
      if (filter.includes(detection)) {
        visitor.visit(
            new Entry(
                detection,
                Objects.requireNonNull(detection.start()),
                isAd ? position : null,
                isAd ? size : null));
      }
    }
    held.clear();
  }
}
