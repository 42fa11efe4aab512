package io.spotwatch.match.decide;

import io.spotwatch.match.Template;
import io.spotwatch.match.track.RetrievalWindow;
import io.spotwatch.match.track.Track;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The tracks of closed windows that have not been decided on. */
final class PendingTracks {
  private final List<Track> confirmed = new ArrayList<>();

  /** Too little by themselves, but perhaps a part of an interrupted airing. */
  private final List<Track> unconfirmed = new ArrayList<>();

  void add(Track track, boolean isConfirmed) {
    (isConfirmed ? confirmed : unconfirmed).add(track);
  }

  void confirm(Predicate<Track> isConvincing) {
    List<Track> convincing = unconfirmed.stream().filter(isConvincing).toList();
    unconfirmed.removeAll(convincing);
    confirmed.addAll(convincing);
  }

  boolean holds(long window) {
    return confirmed.stream().anyMatch(track -> track.window() == window);
  }

  /** Infinite if nothing is pending. */
  double firstFrame() {
    double first = Double.POSITIVE_INFINITY;
    for (Track track : confirmed) {
      first = Math.min(first, track.timeOf(track.firstStep()));
    }
    return first;
  }

  /** All the tracks of each template that has a confirmed one. */
  List<List<Track>> confirmedByTemplate() {
    List<List<Track>> groups = new ArrayList<>();
    for (Track track : confirmed) {
      Template template = track.template();
      if (groups.stream().noneMatch(group -> group.get(0).template().isSameAd(template))) {
        List<Track> group = new ArrayList<>();
        confirmed.stream().filter(other -> other.template().isSameAd(template)).forEach(group::add);
        unconfirmed.stream()
            .filter(other -> other.template().isSameAd(template))
            .forEach(group::add);
        groups.add(group);
      }
    }
    return groups;
  }

  /** Notes that a template's tracks have led to no candidate. */
  void demote(Template template) {
    confirmed.stream()
        .filter(track -> track.template().isSameAd(template))
        .forEach(unconfirmed::add);
    confirmed.removeIf(track -> track.template().isSameAd(template));
  }

  /** Drops a candidate's tracks, and any others of its template that would only find it again. */
  void remove(Candidate candidate) {
    Predicate<Track> isItsOwn =
        track -> {
          double from = track.timeOf(track.firstStep());
          double to = track.timeOf(track.lastStep());
          return candidate.uses(track.window())
              || (track.template().isSameAd(candidate.template())
                  && candidate.overlap(from, to) > 0.75 * (to - from));
        };
    confirmed.removeIf(isItsOwn);
    unconfirmed.removeIf(isItsOwn);
  }

  /** Drops those that ended before a frame, unless their template is still in play. */
  void forgetUnconfirmed(double beforeFrame, List<RetrievalWindow> open) {
    unconfirmed.removeIf(
        track ->
            track.timeOf(track.lastStep()) < beforeFrame
                && confirmed.stream()
                    .noneMatch(other -> other.template().isSameAd(track.template()))
                && open.stream()
                    .noneMatch(
                        window ->
                            window.isConfirmed() && window.template().isSameAd(track.template())));
  }
}
