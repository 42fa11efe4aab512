package io.spotwatch.match.library;

import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells the audio and video in a folder from what else people keep there. */
public final class MediaFiles {
  private static final Set<String> MEDIA =
      Set.of(
          "wav wave bwf rf64 w64 aif aiff aifc caf au mp2 mp3 mpa aac m4a flac ogg oga opus wma ac3 eac3 amr wv mka mp4 m4v mov mxf ts m2ts mts mpg mpeg mkv webm avi wmv flv m4b m2t mpga aacp ec3 dts vob asf 3gp"
              .split(" "));
  private static final Set<String> UNFINISHED =
      Set.of("part", "partial", "tmp", "temp", "crdownload", "filepart", "download", "bak");
  private static final Set<String> SYSTEM_FOLDERS =
      Set.of("__MACOSX", "@eaDir", "$RECYCLE.BIN", "lost+found", "System Volume Information");

  /** The first bytes, in hexadecimal, of WAV, AIFF, MP3, AAC, FLAC, Ogg, MP4, MXF and Matroska. */
  private static final Pattern SIGNATURE =
      Pattern.compile(
          "(52494646|52463634).{8}57415645.*|464f524d.{8}414946.*|4944330.*|fff[1239ab].*|664c6143.*|4f676753.*"
              + "|.{8}66747970(?!686569|6d6966|617669).*|060e2b34.*|1a45dfa3.*");

  /** Changes whenever a file does. */
  public record Stamp(long bytes, FileTime modified, @Nullable Object fileKey) {
    static Stamp of(BasicFileAttributes attributes) {
      return new Stamp(attributes.size(), attributes.lastModifiedTime(), attributes.fileKey());
    }
  }

  private MediaFiles() {}

  /** Whether a name is one that the folder's reader will try to load. */
  public static boolean hasMediaName(Path file) {
    return MEDIA.contains(Folders.extension(file)) && !isHidden(file);
  }

  /** Whether its extension is one that a file has while it is being copied or saved. */
  public static boolean hasUnfinishedName(Path file) {
    return UNFINISHED.contains(Folders.extension(file));
  }

  /** Every file under a folder that is not hidden, in order of path. */
  public static NavigableMap<Path, Stamp> list(Path folder, List<String> problems)
      throws IOException {
    NavigableMap<Path, Stamp> files = new TreeMap<>();
    if (!Files.readAttributes(folder, BasicFileAttributes.class).isDirectory()) {
      throw new IOException("this is a file; name the folder that holds the files");
    }
    Files.walkFileTree(
        folder,
        EnumSet.of(FileVisitOption.FOLLOW_LINKS),
        Integer.MAX_VALUE,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path path, BasicFileAttributes attributes) {
            return !path.equals(folder) && isHidden(path)
                ? FileVisitResult.SKIP_SUBTREE
                : FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) {
            if (!attributes.isOther() && !isHidden(path)) {
              files.put(path, Stamp.of(attributes));
            }
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFileFailed(Path path, IOException failure)
              throws IOException {
            if (path.equals(folder)) {
              throw failure;
            }
            if (!isHidden(path)
                && !(failure instanceof NoSuchFileException)
                && !(failure instanceof FileSystemLoopException)) {
              problems.add(path + ": " + InputException.explain(failure));
            }
            return FileVisitResult.CONTINUE;
          }
        });
    return files;
  }

  /** Whether a file is audio or video, by its name or else by its first bytes. */
  public static boolean isMedia(Path file) {
    if (hasMediaName(file)) {
      return true;
    }
    try (InputStream in = Files.newInputStream(file)) {
      byte[] head = in.readNBytes(3 * 188);
      boolean transportStream =
          head.length == 3 * 188 && head[0] == 0x47 && head[188] == 0x47 && head[376] == 0x47;
      return transportStream
          || SIGNATURE
              .matcher(HexFormat.of().formatHex(head, 0, Math.min(12, head.length)))
              .matches();
    } catch (IOException unreadable) {
      return false;
    }
  }

  private static boolean isHidden(Path path) {
    String name = String.valueOf(path.getFileName());
    return name.startsWith(".") || name.startsWith("~$") || SYSTEM_FOLDERS.contains(name);
  }
}
