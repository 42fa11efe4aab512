package io.spotwatch.match.engine;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Flight;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.Trigger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** Airs synthetic audio to a matcher and collects what it says. */
final class Air implements MatchListener {
  final List<Airing> airings = new ArrayList<>();
  final List<Trigger> triggers = new ArrayList<>();
  final List<Trigger> cancelled = new ArrayList<>();

  /** How much had been fed when each airing was announced. */
  final List<Double> announcedSeconds = new ArrayList<>();

  private final List<Template> templates = new ArrayList<>();
  private final MatcherSettings settings;
  private Profile profile = Profile.LINE;
  private long fed;

  Air() {
    this(MatcherSettings.DEFAULT);
  }

  Air(MatcherSettings settings) {
    this.settings = settings;
  }

  static Sound talk(double seconds) {
    return Sound.speech(9001, seconds);
  }

  static Sound song(double seconds) {
    return Sound.music(9002, seconds);
  }

  static Sound noise(double seconds, double dbfs) {
    Random random = new Random(7);
    return Sound.of(seconds, time -> random.nextGaussian()).louder(dbfs);
  }

  static Sound tone(double seconds) {
    return Sound.of(seconds, time -> 0.12 * Math.sin(2 * Math.PI * 1000 * time));
  }

  static double start(Airing airing) {
    return Samples.toSeconds(airing.startSample());
  }

  static double airtime(Airing airing) {
    return Samples.toSeconds(airing.endSample() - airing.startSample());
  }

  Air with(String id, Sound sound) {
    return with(id, sound, TemplateKind.SPOT);
  }

  Air with(String id, Sound sound, TemplateKind kind) {
    short[] samples = sound.toSamples();
    templates.add(
        new Template(
            id,
            kind,
            samples.length,
            Spotters.fingerprint(settings.spotterFor(kind), samples, kind),
            Map.of(),
            Flight.ALWAYS));
    return this;
  }

  Air on(Profile profile) {
    this.profile = profile;
    return this;
  }

  Catalog catalog() {
    return new Catalog(templates, settings);
  }

  /** Airs sounds after 5 s of talk and before 8 s of song, under a little hiss. */
  List<Airing> between(Sound... sounds) {
    Sound whole = talk(5).then(sounds).then(song(8));
    return play(whole.plus(noise(whole.seconds(), -50)), 0, 1600);
  }

  List<Airing> play(Sound sound, long firstSample, int chunk) {
    List.of(airings, triggers, cancelled, announcedSeconds).forEach(List::clear);
    Matcher matcher = new Matcher(catalog(), profile, firstSample, this);
    short[] samples = sound.toSamples();
    for (int at = 0; at < samples.length; at += chunk) {
      fed = Math.min(samples.length, at + chunk);
      matcher.accept(Arrays.copyOfRange(samples, at, (int) fed), (int) fed - at);
    }
    matcher.conclude();
    return List.copyOf(airings);
  }

  /** Airs sounds that must give exactly one airing, of this template. */
  Airing only(String id, Sound... sounds) {
    assertThat(between(sounds)).extracting(airing -> airing.template().id()).containsExactly(id);
    return airings.get(0);
  }

  @Override
  public void triggered(Trigger trigger) {
    triggers.add(trigger);
  }

  @Override
  public void aired(Airing airing) {
    assertThat(triggers).contains(airing.trigger());
    airings.add(airing);
    announcedSeconds.add(Samples.toSeconds(fed));
  }

  @Override
  public void ended(Trigger trigger, boolean wasCancelled) {
    if (wasCancelled) {
      cancelled.add(trigger);
    }
  }
}
