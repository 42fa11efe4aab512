package io.spotwatch.support;

import java.awt.image.BufferedImage;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;

/**
 * A TV spot in three versions, which have a box in different places. A bar crosses the top of each
 * once in two seconds, so any frame tells its own time.
 */
public final class Tv {
  public static final double SPOT_SECONDS = 6;
  public static final String MPEG2 = "-c:v mpeg2video -q:v 5 -g 12 -bf 2 -c:a mp2 -ar 48000 -ac 2";

  private static final Path FOLDER = Scratch.folder();

  private Tv() {}

  /** Of the version a, b or c. */
  public static synchronized Path master(String version) throws IOException {
    Path file = FOLDER.resolve("sofa-" + version + ".mp4");
    return Files.exists(file)
        ? file
        : Tools.ffmpeg(
            Studio.COFFEE.save(FOLDER.resolve("sofa.wav")),
            "-filter_complex testsrc2=640x360:25:6,drawbox=h=40:t=fill:c=black,drawbox="
                + (120 + 40 * (version.charAt(0) - 'a'))
                + ":200:30:40:white:fill:enable='between(t,2,5)'[back];color=white:20x40:25:6[bar];[back][bar]overlay=x='mod(t,2)*300'"
                + " -c:v libx264 -preset ultrafast -ar 48000",
            file);
  }

  /** Puts versions a and b, of Sofa So Good, into a folder's "ads". */
  public static Path saveAds(Path folder) throws IOException {
    Path ads = Files.createDirectories(folder.resolve("ads"));
    Files.copy(master("a"), ads.resolve("sofa-a.mp4"));
    Files.copy(master("b"), ads.resolve("sofa-b.mp4"));
    Files.writeString(
        ads.resolve("templates.csv"),
        "file,advertiser\nsofa-a.mp4,Sofa So Good\nsofa-b.mp4,Sofa So Good\n");
    return ads;
  }

  /** A version after so much talk and before seven seconds more, through some video filters. */
  public static Path broadcast(
      String version, int afterSeconds, String filters, String options, Path file)
      throws IOException {
    Path sound =
        Studio.talk(afterSeconds)
            .then(Studio.COFFEE, Studio.song(7))
            .save(Scratch.folder().resolve("sound.wav"));
    return Tools.ffmpeg(
        master(version),
        "-i "
            + sound
            + " -map 0:v -map 1:a -vf tpad=start_duration="
            + afterSeconds
            + ":stop_duration=7:color=gray,"
            + filters
            + " "
            + options,
        file);
  }

  /** How far into its two seconds a frame is, by its bar. It must fill its picture. */
  public static double secondsOf(byte[] image) throws IOException {
    BufferedImage frame = ImageIO.read(new ByteArrayInputStream(image));
    double middle =
        IntStream.range(0, frame.getWidth())
            .filter(x -> (frame.getRGB(x, frame.getHeight() / 18) & 0xff) > 200)
            .average()
            .orElseThrow();
    return (middle * 640 / frame.getWidth() - 10) / 300;
  }

  /**
   * Changes the bytes of each packet of a transport stream's video, which has ffmpeg's first PID.
   */
  public static Path spoilPictures(Path file, Consumer<ByteBuffer> spoil) throws IOException {
    ByteBuffer stream = ByteBuffer.wrap(Files.readAllBytes(file));
    for (int at = 0; at < stream.limit(); at += 188) {
      if ((stream.getShort(at + 1) & 0x1FFF) == 0x100) {
        spoil.accept(stream.slice(at, 188));
      }
    }
    return Files.write(file, stream.array());
  }
}
