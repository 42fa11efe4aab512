package io.spotwatch.match.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOFunction;
import org.jspecify.annotations.Nullable;

/**
 * Changes a templates folder as a careful person would: it checks first, makes each change whole or
 * not at all, and deletes nothing. What is removed or replaced goes to the hidden folder .retired.
 */
public final class LibraryEditor {
  /** The manifest's columns that can be set, beside any that reach the metadata. */
  public static final List<String> DETAILS =
      List.of(
          "advertiser",
          "campaign",
          "title",
          "kind",
          "activeFrom",
          "activeTo",
          "channels",
          "trimStart",
          "trimEnd",
          Ad.ALIASES,
          Ad.VERSION_OF);

  private static final int MAX_NAME_BYTES = 150;
  private static final int MAX_ATTEMPTS = 8;

  /** There is no template with the id that was given. */
  public static final class UnknownIdException extends InputException {
    private static final long serialVersionUID = 1L;

    UnknownIdException(String id) {
      super("there is no template \"" + id + "\"; `spotwatch templates list` shows their ids");
    }
  }

  /** A template with that id exists already. */
  public static final class TakenIdException extends ConflictException {
    private static final long serialVersionUID = 1L;

    TakenIdException(String id) {
      super(
          "there is already a template \""
              + id
              + "\"; choose another id, or ask for it to be replaced");
    }
  }

  /** One change under way: the library as it is, and the manifest and the files as they will be. */
  private final class Work {
    final Library library = live.get();
    final FolderEdit files;
    final Sheet sheet;
    final ManifestDraft draft;
    final Map<Path, Manifest.Line> rows;

    Work(FolderEdit files) {
      this.files = files;
      Path file = folder.manifestFile();
      sheet =
          Manifest.sheet(
              file.toString(),
              Files.exists(file) ? TextFile.readBytes(file, Manifest.MAX_BYTES) : new byte[0],
              folder.conventions());
      draft = new ManifestDraft(sheet);
      rows = Manifest.of(sheet, folder.conventions()).pair(folder.path(), folder.mediaFiles());
    }

    Library.Entry find(String id) {
      return holderOf(id).orElseThrow(() -> new UnknownIdException(id));
    }

    /** Orders and file systems ignore case, so ids that differ only in it are one. */
    Optional<Library.Entry> holderOf(String id) {
      return library
          .find(id)
          .or(
              () ->
                  library.entries().stream()
                      .filter(entry -> entry.template().id().equalsIgnoreCase(id))
                      .findFirst());
    }

    List<Library.Entry> versionsOf(String id) {
      return library.entries().stream()
          .filter(entry -> id.equals(entry.template().metadata().get(Ad.VERSION_OF)))
          .toList();
    }

    OptionalInt rowOf(Path file) {
      return Stream.ofNullable(rows.get(file)).mapToInt(line -> line.row().number()).findFirst();
    }

    void set(Path file, Map<String, String> values) {
      Map<String, String> fresh =
          new LinkedHashMap<>(Map.of("file", folder.path().relativize(file).toString()));
      fresh.putAll(values);
      rowOf(file).ifPresentOrElse(number -> draft.set(number, values), () -> draft.add(fresh));
    }

    /**
     * Gives a new file a row: that of the file that it replaces, one that was waiting for it, or if
     * it needs one, its own.
     */
    void describe(Path file, String id, Map<String, String> details, OptionalInt inherited) {
      Map<String, String> values =
          new LinkedHashMap<>(Map.of("file", folder.path().relativize(file).toString()));
      values.put("id", Folders.stem(file).equals(id) ? "" : id);
      details.forEach(values::putIfAbsent);
      Set<Path> after = new HashSet<>(folder.mediaFiles());
      after.add(file);
      Manifest.Line claimed =
          Manifest.of(sheet, folder.conventions()).pair(folder.path(), after).get(file);
      if (inherited.isPresent() || (claimed != null && !rows.containsValue(claimed))) {
        draft.set(
            inherited.orElseGet(() -> Objects.requireNonNull(claimed).row().number()), values);
      } else if (claimed != null
          || values.values().stream().filter(value -> !value.isEmpty()).count() > 1) {
        draft.add(values);
      }
    }

    void shelve(List<Library.Entry> entries) throws IOException {
      Map<Library.Entry, Map<String, String>> cells = new LinkedHashMap<>();
      entries.forEach(
          entry ->
              cells.put(
                  entry,
                  rowOf(entry.file()).stream()
                      .mapToObj(draft::cellsOf)
                      .findFirst()
                      .orElse(Map.of())));
      new RetiredFiles(folder.path()).shelve(files, cells);
    }
  }

  private final LiveLibrary live;
  private final TemplateFolder folder;

  public LibraryEditor(LiveLibrary live) {
    this.live = live;
    folder = live.folder();
  }

  /**
   * Copies a file in.
   *
   * @param name the file's name as the user knows it, for messages and for its extension
   * @param id null for the name less its extension
   * @return the id
   */
  public String add(
      Path source, String name, @Nullable String id, Map<String, String> details, boolean replace)
      throws IOException {
    Path given = Path.of("x", name.replaceAll(".*[/\\\\]", "").replaceAll("\\p{Cc}", ""));
    String wanted = (id == null || id.isBlank() ? Folders.stem(given) : id).strip();
    try {
      folder.fingerprint(
          source,
          "music".equalsIgnoreCase(details.get("kind")) ? TemplateKind.MUSIC : TemplateKind.SPOT,
          trim(details, Trim.DETECTED));
    } catch (InputException bad) {
      throw new InputException(
          String.valueOf(bad.getMessage()).replace(source.toString(), name), bad);
    }
    return change(
        work -> {
          Library.Entry old = work.holderOf(requireUsable(wanted)).orElse(null);
          if (old != null && !replace) {
            throw new TakenIdException(old.template().id());
          }
          String kept = old == null ? wanted : old.template().id();
          Path target =
              freeName(
                  kept, MediaFiles.hasMediaName(given) ? Folders.extension(given) : "wav", old);
          // The trim of a file that is being replaced says nothing about the new one.
          Map<String, String> values = new LinkedHashMap<>(withAdOf(work, kept, details));
          values.putIfAbsent("trimStart", "");
          values.putIfAbsent("trimEnd", "");
          if (old != null) {
            work.shelve(List.of(old));
          }
          work.describe(
              target, kept, values, old == null ? OptionalInt.empty() : work.rowOf(old.file()));
          try (InputStream content = Files.newInputStream(source)) {
            work.files.write(target, content);
          }
          return kept;
        });
  }

  /** What was cut from a template's file or kept in doubt, and which others have the same file. */
  public List<String> notes(String id) {
    Library library = live.get();
    Library.Entry entry = library.find(id).orElse(null);
    if (entry == null) {
      return List.of();
    }
    return Stream.concat(
            entry.excerpt().notes().stream(), library.twinNote(entry.template()).stream())
        .toList();
  }

  /**
   * Sets some of a template's details; an empty value clears one. Its versions follow a new id or a
   * merge.
   */
  public void edit(String written, Map<String, String> details) throws IOException {
    change(
        work -> {
          Library.Entry entry = work.find(written);
          String id = entry.template().id();
          String newId = details.containsKey("id") ? requireUsable(details.get("id")) : id;
          if (!newId.equals(id)
              && work.holderOf(newId).filter(other -> !other.equals(entry)).isPresent()) {
            throw new TakenIdException(newId);
          }
          Trim trim = trim(details, entry.trim());
          if (!trim.equals(entry.trim())) {
            folder.fingerprint(entry.file(), entry.template().kind(), trim);
          }
          Map<String, String> values = withAdOf(work, id, details);
          work.set(entry.file(), values);
          String adId =
              values.getOrDefault(Ad.VERSION_OF, "").isEmpty() ? newId : values.get(Ad.VERSION_OF);
          if (!id.equals(adId)) {
            work.versionsOf(id)
                .forEach(version -> work.set(version.file(), Map.of(Ad.VERSION_OF, adId)));
          }
          return newId;
        });
  }

  /** Retires a template, and any that were merged into it. */
  public void remove(String written) throws IOException {
    change(
        work -> {
          String id = work.find(written).template().id();
          List<Library.Entry> entries =
              Stream.concat(Stream.of(work.find(id)), work.versionsOf(id).stream())
                  .distinct()
                  .toList();
          work.shelve(entries);
          entries.forEach(entry -> work.rowOf(entry.file()).ifPresent(work.draft::remove));
          return id;
        });
  }

  /** The ids that {@link #restore} has files for. */
  public Set<String> restorable() throws IOException {
    return new RetiredFiles(folder.path()).shelves().keySet();
  }

  /**
   * Brings back what was last retired under an id.
   *
   * @param lastDetails for a file that was retired without its row
   */
  public void restore(String id, Map<String, String> lastDetails) throws IOException {
    change(
        work -> {
          RetiredFiles.Shelf shelf = new RetiredFiles(folder.path()).shelves().get(id);
          if (work.holderOf(id).isPresent()) {
            throw new ConflictException(
                "there is already a template "
                    + Messages.quote(id)
                    + "; rename or retire that one first");
          } else if (shelf == null) {
            throw new InputException(
                "the folder .retired has no file of "
                    + Messages.quote(id)
                    + "; add its master again, under that id");
          }
          for (RetiredFiles.Item item : shelf.items()) {
            if (work.holderOf(item.id()).isEmpty()) {
              Path target = freeName(item.id(), Folders.extension(Path.of(item.fileName())), null);
              work.files.move(shelf.path().resolve(item.fileName()), target);
              work.describe(
                  target,
                  item.id(),
                  item.cells().isEmpty() ? lastDetails : item.cells(),
                  OptionalInt.empty());
            }
          }
          return id;
        });
  }

  /** With {@code versionOf}, if that is given, naming an ad that is no version itself. */
  private static Map<String, String> withAdOf(Work work, String id, Map<String, String> details) {
    Map<String, String> values = new LinkedHashMap<>(details);
    String named = details.getOrDefault(Ad.VERSION_OF, "");
    if (!named.isEmpty()) {
      Template into = work.find(named).template();
      String adId = into.metadata().getOrDefault(Ad.VERSION_OF, into.id());
      if (adId.equals(id)) {
        throw new InputException(
            "an ad cannot be merged into itself, or into one of its own versions; name another");
      }
      values.put(Ad.VERSION_OF, adId);
    }
    return values;
  }

  private static String requireUsable(String id) {
    if (id.matches("\\.*")) {
      throw new InputException(
          "the id is empty, or only dots, which no address can name; give the template another");
    }
    return id;
  }

  /** Where another daemon's edit comes between, this one is made again on top of it. */
  private String change(IOFunction<Work, String> change) throws IOException {
    List<String> id = new ArrayList<>();
    Allowance.unbroken(
        () -> {
          synchronized (live) {
            for (int attempt = 1; ; attempt++) {
              live.sync();
              Set<String> edited = commit(change, id);
              try {
                live.share(edited);
                return;
              } catch (ConflictException overtaken) {
                if (attempt == MAX_ATTEMPTS) {
                  throw overtaken;
                }
              } finally {
                live.refresh();
              }
            }
          }
        });
    return id.get(0);
  }

  /** Returns the paths that it has changed. */
  private Set<String> commit(IOFunction<Work, String> change, List<String> id) throws IOException {
    try (FolderEdit files = new FolderEdit(folder.path())) {
      live.refresh();
      Work work = new Work(files);
      byte[] before = work.draft.toBytes();
      id.add(0, change.apply(work));
      byte[] manifest = checked(work.sheet, work.draft);
      if (!Arrays.equals(before, manifest)) {
        files.write(folder.manifestFile(), manifest);
      }
      files.commit();
      return files.touched();
    }
  }

  /** The draft's content, unless it has a fault that the manifest did not have. */
  private byte[] checked(Sheet before, ManifestDraft draft) {
    byte[] content = draft.toBytes();
    Function<Sheet, Stream<String>> faults =
        sheet -> {
          Manifest manifest = Manifest.of(sheet, folder.conventions());
          return Stream.concat(
                  manifest.faults().stream(), manifest.problemsOn(folder.channels(), ""))
              .map(fault -> fault.replaceFirst("^, row \\d+: |^.*?, cell \\w+ \\((\\w+)\\)", "$1"));
        };
    List<String> known = faults.apply(before).toList();
    faults
        .apply(Manifest.sheet(before.name(), content, folder.conventions()))
        .filter(fault -> !known.contains(fault))
        .findFirst()
        .ifPresent(
            fault -> {
              throw new InputException(fault);
            });
    return content;
  }

  private static Trim trim(Map<String, String> details, Trim before) {
    return new Trim(
        position(details, "trimStart", before.startSeconds()),
        position(details, "trimEnd", before.endSeconds()));
  }

  private static @Nullable Double position(
      Map<String, String> details, String name, @Nullable Double before) {
    String text = details.get(name);
    if (text == null) {
      return before;
    }
    try {
      return text.isBlank() ? null : Trim.parseSeconds(text);
    } catch (IllegalArgumentException unreadable) {
      throw new InputException(name + ": " + unreadable.getMessage(), unreadable);
    }
  }

  /** An id is any text, so the file gets only its harmless characters. */
  private Path freeName(String id, String extension, Library.@Nullable Entry replaced) {
    String stem = id.replaceAll("[^\\p{L}\\p{N} ._()&,'-]", "_").replaceFirst("^[.\\s'-]+", "_");
    while (stem.getBytes(UTF_8).length > MAX_NAME_BYTES) {
      stem = stem.substring(0, stem.offsetByCodePoints(stem.length(), -1));
    }
    for (int attempt = 1; ; attempt++) {
      Path candidate =
          folder.path().resolve(stem + (attempt == 1 ? "" : "-" + attempt) + "." + extension);
      if (!Files.exists(candidate) || (replaced != null && candidate.equals(replaced.file()))) {
        return candidate;
      }
    }
  }
}
