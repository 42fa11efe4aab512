package io.spotwatch.app.demo;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/**
 * One made-up station: a programme with ads in it, and the truth about them.
 *
 * @param airings in order
 */
record Station(String id, Sound audio, List<Aired> airings) {
  static final double PROGRAMME_SECONDS = 75;

  /**
   * It airs on both stations, too far apart for a simulcast, and is left for the daemon to
   * discover.
   */
  static final Sound UNKNOWN_AD = Sound.ad(15, 10);

  /** An ad of the made-up library. */
  record Ad(String id, String advertiser, String title, Sound sound) {}

  /** What truly aired. */
  record Aired(Ad ad, double startSeconds, double airtimeSeconds, boolean complete) {}

  static List<Ad> ads() {
    return List.of(
        new Ad("BEAN0105000", "Bean There Coffee", "Morning jingle", Sound.music(11, 5)),
        new Ad(
            "MOON0210000",
            "Moonlight Mattresses",
            "Winter sale",
            Sound.music(12, 2).then(Sound.ad(12, 8))),
        new Ad(
            "ZOOM0315000",
            "Zoom Zoom Tyres",
            "Four for three",
            Sound.ad(13, 12).then(Sound.music(13, 3))),
        new Ad("PIES0408000", "Easy As Pie", "Lunch deal", Sound.music(14, 8)));
  }

  /** The ads keep their places in every lap, and the programme between them never repeats. */
  static List<Station> both(List<Ad> ads, long lap) {
    long first = 100 * lap;
    return List.of(
        new Schedule("radio-1")
            .programme(Sound.speech(first + 21, 2))
            .air(ads.get(0))
            .programme(Sound.music(first + 22, 12))
            .air(ads.get(1))
            // Cut at the same place in every lap, it would be discovered as a short version.
            .airCutOff(ads.get(2), lap == 0 ? 9 : 15)
            .programme(Sound.speech(first + 23, 9))
            .programme(UNKNOWN_AD)
            .programme(Sound.speech(first + 25, 4))
            .air(ads.get(3))
            .endWith(first + 24),
        new Schedule("radio-2")
            .programme(Sound.music(first + 31, 6))
            .air(ads.get(3))
            .programme(Sound.speech(first + 32, 3))
            .programme(UNKNOWN_AD)
            .programme(Sound.speech(first + 34, 6))
            .airFast(ads.get(2), 1.03)
            .air(ads.get(0))
            .endWith(first + 33));
  }

  static Station television(long lap) {
    long first = 100 * lap;
    return new Schedule("tv-1")
        .programme(Sound.speech(first + 41, 14))
        .air(Television.ADS.get(1))
        .programme(Sound.speech(first + 42, 28))
        .air(Television.ADS.get(0))
        .endWith(first + 43);
  }

  private static final class Schedule {
    private final String id;
    private final List<Aired> airings = new ArrayList<>();
    private Sound audio = Sound.silence(0);

    Schedule(String id) {
      this.id = id;
    }

    Schedule programme(Sound sound) {
      audio = audio.then(sound);
      return this;
    }

    Schedule air(Ad ad) {
      return add(ad, ad.sound, true);
    }

    Schedule airCutOff(Ad ad, double seconds) {
      return add(ad, ad.sound.cut(0, seconds), false);
    }

    Schedule airFast(Ad ad, double speed) {
      return add(ad, ad.sound.faster(speed), true);
    }

    Station endWith(long tune) {
      Sound whole = audio.then(Sound.music(tune, PROGRAMME_SECONDS - audio.seconds()));
      Random hiss = new Random(tune);
      return new Station(
          id,
          whole.plus(Sound.of(PROGRAMME_SECONDS, time -> 0.003 * hiss.nextGaussian())),
          airings);
    }

    private Schedule add(Ad ad, Sound aired, boolean complete) {
      airings.add(new Aired(ad, audio.seconds(), aired.seconds(), complete));
      return programme(aired.louder(-2));
    }
  }
}
