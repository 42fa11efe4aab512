package io.spotwatch.match.pictures;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class VersionChoiceTest {
  private static final int FRAMES = 20;
  private static final int PAN_FROM = 8;
  private static final int PAN_TO = 12;

  /** A scene that stands, pans under a price, and stands again. A bit of the price is a stroke. */
  private static byte[] picture(double frame, int price) {
    double pan = 20 * Math.max(PAN_FROM - 2, Math.min(PAN_TO + 2, frame));
    boolean hasPrice = frame >= PAN_FROM && frame < PAN_TO;
    byte[] levels = new byte[Filmstrip.WIDTH * Filmstrip.HEIGHT];
    for (int at = 0; at < levels.length; at++) {
      int x = at % Filmstrip.WIDTH;
      int y = at / Filmstrip.WIDTH;
      double scene =
          110
              + 35 * Math.sin((x + pan) / 9 + 2 * Math.sin(y / 31.0))
              + 35 * Math.sin(y / 7.0 + 3 * Math.sin((x + pan) / 43));
      boolean isLabel = hasPrice && y >= 190 && y < 230 && x >= 250 && x < 346;
      boolean isStroke = isLabel && x % 8 < 4 && ((price >> ((x - 250) / 8)) & 1) == 1;
      levels[at] = (byte) (isStroke ? 235 : isLabel ? 20 : scene);
    }
    return levels;
  }

  /** A change of frame rate leaves out the very frame that a filmstrip has. */
  @ParameterizedTest
  @CsvSource({"0xF0F,0", "0xF3F,1", "0xFCF,-1"})
  void aPriceIsReadOverAPanThatTheAirShowsALittleLater(int price, int version) {
    List<Filmstrip> versions =
        Stream.of(0xF0F, 0xF3F)
            .<Filmstrip>map(
                own -> frame -> Plane.of(Filmstrip.WIDTH, Filmstrip.HEIGHT, picture(frame, own)))
            .toList();
    VersionChoice.Air air =
        new VersionChoice.Air() {
          @Override
          public boolean includes(int frame) {
            return true;
          }

          @Override
          public List<AirFrame> around(int frame) {
            return List.of(
                new AirFrame(Filmstrip.WIDTH, Filmstrip.HEIGHT, picture(frame + 0.1, price)));
          }
        };

    assertThat(VersionChoice.of(versions, Differences.among(versions, FRAMES), air).version())
        .isEqualTo(version);
  }
}
