package io.spotwatch.audit.report.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.UnreachableException;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.text.Normalizer;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.compress.archivers.zip.UnixStat;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * A ZIP file that opens offline: a page, the same tables as a workbook, the clip and the pictures
 * of each airing, and the checksums of all these. Clips go out as their rows come, and the rest
 * waits in temporary files.
 */
final class ProofArchive implements Document {
  /** A ZIP file's directory is held in memory until its end. */
  private static final int MAX_CLIPS = 100_000;

  private static final int MAX_PICTURES = 100_000;
  private static final int MAX_NAME_BYTES = 80;

  private static final DateTimeFormatter FILE_TIME =
      DateTimeFormatter.ofPattern("yyyy-MM-dd_HH-mm-ss", Locale.ROOT);

  private final OutputStream out;
  private final ZipArchiveOutputStream zip;
  private final Clips clips;
  private final FileChannel pageFile = temporaryFile();
  private final FileChannel sheetFile = temporaryFile();
  private final Document page;
  private final Document sheet;
  private final StringBuilder checksums = new StringBuilder();

  /** In lower case, since Windows and macOS cannot keep names apart by case. */
  private final Set<String> names = new HashSet<>();

  private final Set<String> pictures = new HashSet<>();
  private int rowsWithoutClip;
  private int picturesLeftOut;

  ProofArchive(OutputStream out, Heading heading, Clips clips) throws IOException {
    this.out = out;
    this.clips = clips;
    zip = new ZipArchiveOutputStream(out);
    page = DocumentFormat.HTML.open(Channels.newOutputStream(pageFile), heading, clips);
    sheet =
        DocumentFormat.XLSX.open(
            new BufferedOutputStream(Channels.newOutputStream(sheetFile)), heading, clips);
  }

  @Override
  public Table table(String key, String title, List<String> headers) throws IOException {
    int idColumn = Clips.columnIn(headers);
    Table onPage = page.table(key, title, idColumn < 0 ? headers : with(headers, List.of("clip")));
    Table inSheet =
        sheet.table(key, title, idColumn < 0 ? headers : with(headers, List.of("clip", "sha256")));
    return new Table() {
      @Override
      public void row(List<? extends @Nullable Object> cells) throws IOException {
        Object id = idColumn < 0 ? null : cells.get(idColumn);
        List<?> clip =
            idColumn < 0 ? List.of() : id == null ? List.of("", "") : addClip(id.toString());
        onPage.row(ProofArchive.<@Nullable Object>with(cells, clip.subList(0, clip.size() / 2)));
        inSheet.row(ProofArchive.<@Nullable Object>with(cells, clip));
      }

      @Override
      public void close() throws IOException {
        onPage.close();
        inSheet.close();
      }
    };
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    try (pageFile;
        sheetFile) {
      List<String> notes = new ArrayList<>();
      if (rowsWithoutClip > 0) {
        notes.add("Airings without a clip: " + rowsWithoutClip + ". Their rows say why.");
      }
      if (picturesLeftOut > 0) {
        notes.add(
            "Pictures that are missing from the store, no longer match their checksums, or are beyond the "
                + MAX_PICTURES
                + " that a proof holds: "
                + picturesLeftOut
                + ".");
      }
      if (!notes.isEmpty()) {
        for (Document document : List.of(page, sheet)) {
          new Columns<String>()
              .add("note", note -> note)
              .write(document, "clips", "Missing clips", notes);
        }
      }
      page.close();
      sheet.close();
      add("index.html", Channels.newInputStream(pageFile.position(0)));
      add("airings.xlsx", Channels.newInputStream(sheetFile.position(0)));
      add("SHA256SUMS.txt", new ByteArrayInputStream(checksums.toString().getBytes(UTF_8)));
      zip.finish();
      out.flush();
    }
  }

  /** Returns the cells for its path and its checksum. */
  private List<?> addClip(String detectionId) throws IOException {
    Clips.Result found =
        names.size() < MAX_CLIPS
            ? clips.of(detectionId)
            : new Clips.Missing("a proof holds " + MAX_CLIPS + "; export a shorter time");
    if (!(found instanceof Clips.Clip clip)) {
      return missing(((Clips.Missing) found).reason());
    }
    byte[] audio;
    try {
      audio = clip.file().bytes();
    } catch (UnreachableException away) {
      throw away;
    } catch (IOException unreadable) {
      return missing("its file is missing from the store, or cannot be read");
    }
    if (!Digests.of(audio).equals(clip.evidence().sha256())) {
      return missing("its file no longer matches its checksum");
    }
    String stem =
        "clips/"
            + safe(clip.channel())
            + "_"
            + FILE_TIME.format(clip.start())
            + "_"
            + safe(clip.templateId());
    String name = stem;
    for (int number = 2; !names.add(name.toLowerCase(Locale.ROOT)); number++) {
      name = stem + "_" + number;
    }
    String path = name + "." + clip.file().extension();
    add(path, new ByteArrayInputStream(audio));
    List<PrintablePage.Still> stills = new ArrayList<>();
    for (Evidence.Still still : clip.evidence().allStills()) {
      String moment = String.format(Locale.ROOT, "%.1f", still.templateSeconds());
      addPicture(clip, still.onAir(), name + "_" + moment + "s")
          .ifPresent(file -> stills.add(new PrintablePage.Still(file, "On air, " + moment + " s")));
      for (Evidence master : still.masters().values()) {
        addPicture(clip, master, "masters/" + safe(clip.templateId()) + "_" + moment + "s")
            .ifPresent(file -> stills.add(new PrintablePage.Still(file, "Master")));
      }
    }
    Evidence video = clip.evidence().video();
    return List.of(
        new PrintablePage.Proof(
            path, stills, video == null ? null : addPicture(clip, video, name).orElse(null)),
        clip.evidence().sha256());
  }

  /** Returns its path. A master's still is added once. */
  private Optional<String> addPicture(Clips.Clip clip, Evidence picture, String stem)
      throws IOException {
    String path = picture.beside(stem + ".x");
    if (pictures.contains(path)) {
      return Optional.of(path);
    }
    Optional<byte[]> content =
        pictures.size() < MAX_PICTURES ? clip.picture(picture) : Optional.empty();
    if (content.isPresent()) {
      add(path, new ByteArrayInputStream(content.get()));
      pictures.add(path);
    }
    picturesLeftOut += content.isPresent() ? 0 : 1;
    return content.map(any -> path);
  }

  private List<String> missing(String reason) {
    rowsWithoutClip++;
    return List.of("no clip: " + reason, "");
  }

  private void add(String name, InputStream content) throws IOException {
    MessageDigest digest = Digests.sha256();
    ZipArchiveEntry entry = new ZipArchiveEntry(name);
    // Unless an entry is marked as from Unix, unzip takes its name for DOS's code page.
    entry.setUnixMode(UnixStat.FILE_FLAG | UnixStat.DEFAULT_FILE_PERM);
    zip.putArchiveEntry(entry);
    new DigestInputStream(content, digest).transferTo(zip);
    zip.closeArchiveEntry();
    checksums
        .append(HexFormat.of().formatHex(digest.digest()))
        .append("  ")
        .append(name)
        .append('\n');
  }

  /** Keeps the letters of any script, and nothing that a file system or a shell takes for more. */
  private static String safe(String text) {
    String name =
        Normalizer.normalize(text, Normalizer.Form.NFC)
            .replaceAll("[^\\p{L}\\p{M}\\p{N}-]+", "_")
            .replaceFirst("^-", "_");
    while (name.getBytes(UTF_8).length > MAX_NAME_BYTES) {
      name = name.substring(0, name.offsetByCodePoints(name.length(), -1));
    }
    return name;
  }

  private static <T extends @Nullable Object> List<T> with(
      List<? extends T> first, List<? extends T> more) {
    List<T> all = new ArrayList<>(first);
    all.addAll(more);
    return all;
  }

  private static FileChannel temporaryFile() throws IOException {
    return FileChannel.open(
        Files.createTempFile("spotwatch-proof-", ".part"),
        StandardOpenOption.READ,
        StandardOpenOption.WRITE,
        StandardOpenOption.DELETE_ON_CLOSE);
  }
}
