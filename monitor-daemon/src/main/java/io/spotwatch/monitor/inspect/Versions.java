package io.spotwatch.monitor.inspect;

import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Template;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.pictures.AirFrame;
import io.spotwatch.match.pictures.Differences;
import io.spotwatch.match.pictures.Filmstrip;
import io.spotwatch.match.pictures.VersionChoice;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.zip.ZipFile;
import org.apache.commons.io.IOUtils;

/** The ads with one soundtrack, and where their pictures differ. Safe for any thread. */
final class Versions {
  /** Sound and pictures may be this far out of step, on air or in a master. */
  private static final double SKEW_SECONDS = 0.17;

  private static final double FRAME_SECONDS = 1 / 30.0;

  private final MasterPictures masters;

  /** By the versions' content. */
  private final Map<List<String>, Differences> known = new ConcurrentHashMap<>();

  private final Object comparing = new Object();

  Versions(MasterPictures masters) {
    this.masters = masters;
  }

  @FunctionalInterface
  private interface Use<T> {
    T of(List<Filmstrip> filmstrips) throws IOException;
  }

  /**
   * A template and its twins, as far as they have pictures, in order of id. None unless there are
   * two.
   */
  static List<Library.Entry> of(Library library, Template template) {
    List<Template> twins = library.catalog().twinsOf(template);
    List<Library.Entry> all =
        twins.isEmpty()
            ? List.of()
            : library.entries().stream()
                .filter(
                    entry ->
                        entry.hasPictures()
                            && (template.isSameAd(entry.template())
                                || twins.stream().anyMatch(entry.template()::isSameAd)))
                .toList();
    return all.size() > 1 && all.stream().map(Library.Entry::template).anyMatch(template::isSameAd)
        ? all
        : List.of();
  }

  static List<String> keyOf(List<Library.Entry> versions) {
    return versions.stream().map(Library.Entry::contentId).toList();
  }

  /** Works out their differences, unless that is done, and returns whether they have any. */
  boolean prepare(List<Library.Entry> versions) throws IOException {
    return withFilmstrips(
        versions, filmstrips -> !differences(versions, filmstrips).runs().isEmpty());
  }

  void forgetAllBut(Set<List<String>> keys) {
    known.keySet().retainAll(keys);
  }

  /** {@code airing} is of the first version, by whose time the frames are numbered. */
  VersionChoice choose(List<Library.Entry> versions, Airing airing, AirFootage footage)
      throws IOException {
    VersionChoice.Air air =
        new VersionChoice.Air() {
          @Override
          public boolean includes(int frame) {
            return airing.includes(Filmstrip.secondsOf(frame), 0.1);
          }

          @Override
          public List<AirFrame> around(int frame) {
            return footage.around(
                airing.sampleAt(Filmstrip.secondsOf(frame)), SKEW_SECONDS, FRAME_SECONDS);
          }
        };
    return withFilmstrips(
        versions,
        filmstrips -> VersionChoice.of(filmstrips, differences(versions, filmstrips), air));
  }

  private Differences differences(List<Library.Entry> versions, List<Filmstrip> filmstrips) {
    Differences found = known.get(keyOf(versions));
    if (found != null) {
      return found;
    }
    synchronized (comparing) {
      return known.computeIfAbsent(
          keyOf(versions),
          key ->
              Differences.among(
                  filmstrips, MasterPictures.framesIn(versions.get(0).template().seconds())));
    }
  }

  private <T> T withFilmstrips(List<Library.Entry> versions, Use<T> use) throws IOException {
    List<ZipFile> open = new ArrayList<>();
    try {
      List<Filmstrip> filmstrips = new ArrayList<>();
      for (Library.Entry version : versions) {
        ZipFile file =
            masters.filmstrip(
                version, Catalog.leadSeconds(versions.get(0).template(), version.template()));
        open.add(file);

        filmstrips.add(frame -> MasterPictures.frameOf(file, frame));
      }
      return use.of(filmstrips);
    } catch (UncheckedIOException damaged) {
      throw damaged.getCause();
    } finally {
      open.forEach(IOUtils::closeQuietly);
    }
  }
}
