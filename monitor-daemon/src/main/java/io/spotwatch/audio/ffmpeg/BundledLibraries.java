package io.spotwatch.audio.ffmpeg;

import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;

/** The ffmpeg libraries that come in a jar. They need only glibc 2.35, libstdc++ and libudev. */
final class BundledLibraries {
  /** In the order in which they must be loaded. */
  static final List<String> FILES =
      List.of(
          "libdrm.so.2",
          "libva.so.2",
          "libva-drm.so.2",
          "libavutil.so.60",
          "libswresample.so.6",
          "libavcodec.so.62",
          "libavformat.so.62",
          "libjniavutil.so",
          "libjniswresample.so",
          "libjniavcodec.so",
          "libjniavformat.so");

  /** What a host for pictures loads after those. */
  static final List<String> FILTER_FILES =
      List.of("libswscale.so.9", "libavfilter.so.11", "libjniavfilter.so");

  private static final String RESOURCES = "/org/bytedeco/ffmpeg/linux-x86_64/";

  private BundledLibraries() {}

  static boolean fitThisSystem() {
    return "Linux".equals(System.getProperty("os.name"))
        && "amd64".equals(System.getProperty("os.arch"))
        && BundledLibraries.class.getResource(RESOURCES + FILES.get(0)) != null;
  }

  /** Puts whichever are missing into a folder of {@code cache}, and returns that folder. */
  static Path unpackInto(Path cache, List<String> names) throws IOException {
    Path folder = Files.createDirectories(cache.resolve(jarName()));
    for (String name : names) {
      if (!Files.exists(folder.resolve(name))) {
        Path partial = Files.createTempFile(folder, name, ".part");
        try (InputStream library = resource(name).openStream();
            FileChannel file = FileChannel.open(partial, StandardOpenOption.WRITE)) {
          library.transferTo(Channels.newOutputStream(file));
          file.force(true);
          Files.move(partial, folder.resolve(name), StandardCopyOption.ATOMIC_MOVE);
        } finally {
          Files.deleteIfExists(partial);
        }
      }
    }
    return folder;
  }

  /** It holds the version, so an upgrade never meets the libraries of the release before. */
  private static String jarName() {
    return resource(FILES.get(0)).getPath().replaceFirst(".*/([^/]+)\\.jar!.*", "$1");
  }

  private static java.net.URL resource(String name) {
    return Objects.requireNonNull(BundledLibraries.class.getResource(RESOURCES + name));
  }
}
