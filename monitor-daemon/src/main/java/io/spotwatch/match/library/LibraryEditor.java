package io.spotwatch.match.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.match.TemplateKind;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Changes a templates folder as a careful person would: it checks first, replaces files whole, and
 * deletes nothing. What is removed or replaced goes to the hidden folder .retired.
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
          "trimEnd");

  private static final String RETIRED = ".retired";
  private static final int MAX_NAME_BYTES = 150;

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

  @FunctionalInterface
  private interface Change {
    void apply(Library library, Sheet sheet, ManifestDraft draft) throws IOException;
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
    change(
        (library, sheet, draft) -> {
          Library.Entry old = library.find(wanted).orElse(null);
          if (old != null && !replace) {
            throw new TakenIdException(wanted);
          }
          Path target =
              freeName(
                  wanted, MediaFiles.hasMediaName(given) ? Folders.extension(given) : "wav", old);
          Map<String, String> values =
              new LinkedHashMap<>(Map.of("file", folder.path().relativize(target).toString()));
          values.put("id", Folders.stem(target).equals(wanted) ? "" : wanted);
          // The trim of a file that is being replaced says nothing about the new one.
          values.put("trimStart", "");
          values.put("trimEnd", "");
          values.putAll(details);
          OptionalInt row = rowOf(old == null ? target : old.file(), sheet);
          boolean needsRow =
              row.isPresent()
                  || values.values().stream().filter(value -> !value.isEmpty()).count() > 1;
          row.ifPresentOrElse(number -> draft.set(number, values), () -> draft.add(values));
          byte[] manifest = checked(sheet, draft);
          Path partial =
              Files.copy(source, folder.path().resolve("." + UUID.randomUUID() + ".part"));
          try {
            Files.setPosixFilePermissions(partial, PosixFilePermissions.fromString("rw-rw-r--"));
            if (needsRow) {
              save(manifest);
            }
            if (old != null) {
              retire(old.file());
            }
            Folders.shareWithGroup(partial);
            Files.move(partial, target);
          } finally {
            Files.deleteIfExists(partial);
          }
        });
    return wanted;
  }

  /** What was cut from a template's file or kept in doubt, and which others have the same file. */
  public List<String> notes(String id) {
    Library library = live.get();
    Library.Entry entry = library.find(id).orElse(null);
    if (entry == null) {
      return List.of();
    }
    Stream<String> twins =
        library.entries().stream()
            .filter(
                other ->
                    other.contentId().equals(entry.contentId())
                        && !other.template().id().equals(id))
            .map(
                other ->
                    "it has the same audio as \""
                        + other.template().id()
                        + "\", so an airing may be taken for either");
    return Stream.concat(entry.excerpt().notes().stream(), twins).toList();
  }

  /** Sets some of a template's details; an empty value clears one. */
  public void edit(String id, Map<String, String> details) throws IOException {
    change(
        (library, sheet, draft) -> {
          Library.Entry entry = library.find(id).orElseThrow(() -> new UnknownIdException(id));
          String newId = details.getOrDefault("id", id);
          if (newId.isEmpty()) {
            throw new InputException("the id is empty; give the template one");
          } else if (!newId.equals(id) && library.find(newId).isPresent()) {
            throw new TakenIdException(newId);
          }
          Path file = entry.file();
          Trim trim = trim(details, entry.trim());
          if (!trim.equals(entry.trim())) {
            folder.fingerprint(file, entry.template().kind(), trim);
          }
          Map<String, String> fresh =
              new LinkedHashMap<>(Map.of("file", folder.path().relativize(file).toString()));
          fresh.putAll(details);
          rowOf(file, sheet)
              .ifPresentOrElse(number -> draft.set(number, details), () -> draft.add(fresh));
          save(checked(sheet, draft));
        });
  }

  public void remove(String id) throws IOException {
    change(
        (library, sheet, draft) -> {
          Path file = library.find(id).orElseThrow(() -> new UnknownIdException(id)).file();
          OptionalInt row = rowOf(file, sheet);
          row.ifPresent(draft::remove);
          byte[] manifest = checked(sheet, draft);
          retire(file);
          if (row.isPresent()) {
            save(manifest);
          }
        });
  }

  private void change(Change change) throws IOException {
    Allowance.unbroken(() -> changeAlone(change));
  }

  private synchronized void changeAlone(Change change) throws IOException {
    // The lock keeps a command and the console from overwriting each other's rows.
    try (FileChannel lock =
            FileChannel.open(
                folder.path().resolve(".lock"),
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE);
        FileLock unused = lock.lock()) {
      synchronized (live) {
        live.refresh();
        Path file = folder.manifestFile();
        Sheet sheet =
            Manifest.sheet(
                file.toString(),
                Files.exists(file) ? TextFile.readBytes(file, Manifest.MAX_BYTES) : new byte[0],
                folder.conventions());
        change.apply(live.get(), sheet, new ManifestDraft(sheet));
        live.refresh();
      }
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

  private void save(byte[] manifest) throws IOException {
    Folders.writeAtomically(folder.manifestFile(), manifest);
  }

  private OptionalInt rowOf(Path file, Sheet sheet) {
    List<Manifest.Line> lines = Manifest.of(sheet, folder.conventions()).lines();
    return Manifest.keysOf(folder.path(), file).stream()
        .flatMap(key -> lines.stream().filter(line -> Manifest.key(line.file()).equals(key)))
        .mapToInt(line -> line.row().number())
        .findFirst();
  }

  /** An id is any text, so the file gets only its harmless characters. */
  private Path freeName(String id, String extension, Library.@Nullable Entry replaced) {
    if (id.isEmpty()) {
      throw new InputException("the id is empty; give the template one");
    }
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

  private void retire(Path file) throws IOException {
    Path shelf =
        Files.createDirectories(
            folder.path().resolve(RETIRED).resolve(Long.toString(System.currentTimeMillis())));
    Folders.shareWithGroup(shelf);
    Folders.shareWithGroup(Objects.requireNonNull(shelf.getParent()));
    Files.move(file, shelf.resolve(file.getFileName()));
  }
}
