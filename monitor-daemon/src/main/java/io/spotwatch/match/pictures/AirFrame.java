package io.spotwatch.match.pictures;

import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A frame as it aired: a byte of brightness for each pixel. If it is interlaced, every other row is
 * of another moment.
 */
@SuppressWarnings("ArrayRecordComponent") // Compared by identity, and too large to copy.
public record AirFrame(int width, int height, byte[] levels) {
  Plane toPlane() {
    return Plane.of(width, height, levels);
  }

  /**
   * The two frames that have one of its fields, and the other from a neighbour. One of those is
   * whole again where a film's frames fall across fields.
   */
  Stream<AirFrame> wovenWith(AirFrame neighbour) {
    return IntStream.of(0, 1)
        .filter(field -> neighbour.levels.length == levels.length)
        .mapToObj(
            field -> {
              byte[] woven = levels.clone();
              for (int row = field; row < height; row += 2) {
                System.arraycopy(neighbour.levels, row * width, woven, row * width, width);
              }
              return new AirFrame(width, height, woven);
            });
  }
}
