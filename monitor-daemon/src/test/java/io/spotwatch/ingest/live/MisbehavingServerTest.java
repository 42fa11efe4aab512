package io.spotwatch.ingest.live;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.support.Air;
import io.spotwatch.support.Cut;
import io.spotwatch.support.IcyServer;
import io.spotwatch.support.Listener;
import io.spotwatch.support.Origin;
import io.spotwatch.support.Origin.Answer;
import io.spotwatch.support.Packager;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever a server does, each airing is reported once and on time, or lies in time that is
 * recorded as not heard; and nothing else is reported. {@code -Dserver.seeds=N} tries more.
 */
@Timeout(300)
class MisbehavingServerTest {
  private static final int BLOCK_SECONDS = 40;
  private static final int BLOCKS = 7;
  private static final double LISTENS_UNTIL = BLOCKS * BLOCK_SECONDS - 5;

  /** Each block is talk, and then coffee or tyres, by turns. */
  private static final Sound PROGRAMME =
      Sound.join(
          IntStream.range(0, BLOCKS)
              .mapToObj(
                  block ->
                      Sound.speech(70 + block, BLOCK_SECONDS - adOf(block).seconds())
                          .then(adOf(block)))
              .toList());

  private record Airing(String id, double start, double end) {}

  /** What a server does for a while. */
  private record Fault(int kind, double from, double to) {}

  private final List<Airing> aired = new ArrayList<>();

  static LongStream seeds() {
    return LongStream.range(0, Long.getLong("server.seeds", 12));
  }

  private static Sound adOf(int block) {
    return block % 2 == 0 ? Studio.COFFEE : Studio.TYRES;
  }

  private static List<Airing> adsOfProgramme() {
    return IntStream.range(0, BLOCKS)
        .mapToObj(
            block ->
                new Airing(
                    block % 2 == 0 ? "coffee" : "tyres",
                    (block + 1) * BLOCK_SECONDS - adOf(block).seconds(),
                    (block + 1) * BLOCK_SECONDS))
        .toList();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void segments(long seed) throws IOException {
    Random random = new Random(seed * 7919 + 1);
    boolean isDated = seed % 3 != 0;
    Packager packager =
        new Packager().window(3 + random.nextInt(8)).delayed(isDated ? random.nextInt(25) : 0);
    packager.dated(at -> isDated ? Listener.timeAt(at) : null);
    broadcast(packager, List.of(Cut.Kind.values()).get(random.nextInt(3)), random);
    List<Fault> faults =
        IntStream.range(0, 5)
            .mapToObj(
                count -> {
                  double from = random.nextDouble(LISTENS_UNTIL);
                  return new Fault(random.nextInt(5), from, from + random.nextDouble(2, 50));
                })
            .toList();

    try (Listener listener = new Listener(random.nextDouble(30));
        Origin origin =
            new Origin(request -> answer(request, packager, faults, listener.seconds()))) {
      listener.listen(origin.url("/live.m3u8"), LISTENS_UNTIL + 30);

      // By arrival, a playlist that a cache holds back cannot be told from a station that is late.
      audit(listener, isDated ? 0.5 : 19, "seed " + seed + " with " + faults);
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void continuous(long seed) {
    Random random = new Random(seed * 7919 + 2);
    byte[] programme = Air.mp3(PROGRAMME);
    byte[] preRoll = Air.mp3(random.nextBoolean() ? Studio.TYRES : Studio.COFFEE);
    double preRollSpeed = List.of(-1, 0, 8, 1).get(random.nextInt(4));
    aired.addAll(adsOfProgramme());

    try (Listener listener = new Listener(random.nextDouble(30))) {
      IcyServer server =
          new IcyServer(
              listener,
              session -> {
                if (random.nextInt(4) == 0) {
                  return;
                }
                session.send(preRollSpeed < 0 ? new byte[0] : preRoll, preRollSpeed);
                session.live(
                    programme, preRollSpeed > 0 ? 0 : random.nextDouble(16), random.nextDouble(60));
                double pause = random.nextDouble(3, 8);
                switch (random.nextInt(4)) {
                  case 0 -> session.stall();
                  case 1 -> session.pause(pause).live(programme, pause, random.nextDouble(60));
                  case 2 -> session.pause(pause).live(programme, pause + 10, random.nextDouble(60));
                  default -> {}
                }
              });
      listener.network = builder -> builder.addInterceptor(server);
      listener.listen(IcyServer.URL, LISTENS_UNTIL);

      audit(listener, 0.5, "seed " + seed);
    }
  }

  /** Airs the programme with splices, losses, restarts and replays between its segments. */
  private void broadcast(Packager packager, Cut.Kind kind, Random random) {
    Cut programme = Air.cut("blocks", PROGRAMME, kind, "");
    for (int next = 0; next < programme.pieces().size(); ) {
      Cut.Piece piece = programme.pieces().get(next);
      boolean isClear =
          adsOfProgramme().stream()
              .noneMatch(
                  ad ->
                      ad.end > piece.offsetSeconds() - 1 && ad.start < piece.offsetSeconds() + 13);
      int event = next < 6 ? -1 : random.nextInt(20);
      if (event < 8 && event > 2 && isClear && next + 2 < programme.pieces().size()) {
        aired.add(new Airing("tyres", packager.seconds(), packager.seconds() + 12));
        packager.splice().air(Air.ad(kind)).splice().air(programme, next + 2, next + 3);
        noteAds(programme.pieces().get(next + 2), packager.seconds());
        next += 3;
        continue;
      } else if (event == 0) {
        packager.restart(random.nextBoolean() ? 0 : random.nextInt(100_000));
      } else if (event == 1) {
        packager.replay(1 + random.nextInt(3));
      } else if (event == 2) {
        // The encoder is down, and the air goes on.
        int lost = Math.min(1 + random.nextInt(6), programme.pieces().size() - next);
        for (Cut.Piece missed : programme.pieces().subList(next, next + lost)) {
          noteAds(missed, packager.lose(missed.seconds()).seconds());
        }
        (random.nextBoolean() ? packager.restart(0) : packager).splice();
        next += lost;
        continue;
      }
      noteAds(piece, packager.air(programme, next, ++next).seconds());
    }
  }

  private void noteAds(Cut.Piece piece, double endedAt) {
    double shift = endedAt - piece.seconds() - piece.offsetSeconds();
    adsOfProgramme().stream()
        .filter(
            ad ->
                ad.start >= piece.offsetSeconds()
                    && ad.start < piece.offsetSeconds() + piece.seconds())
        .forEach(ad -> aired.add(new Airing(ad.id, ad.start + shift, ad.end + shift)));
  }

  private static Answer answer(
      Origin.Request request, Packager packager, List<Fault> faults, double now) {
    Fault fault =
        faults.stream()
            .filter(one -> one.from <= now && now < one.to)
            .findFirst()
            .orElse(new Fault(-1, 0, 0));
    boolean isPlaylist = request.name().endsWith("m3u8");
    return switch (fault.kind) {
      case 0 -> Answer.status(503);
      case 1 -> Answer.status(Listener.HANGS);
      case 2 -> isPlaylist ? Answer.of(packager.playlist(now)) : Answer.status(404);
      case 3 -> Answer.of(packager.file(request.name(), fault.from));
      case 4 -> Answer.of(packager.file(request.name(), now - (int) now % 2 * 13));
      default -> Answer.of(packager.file(request.name(), now));
    };
  }

  private void audit(Listener listener, double toleranceSeconds, String story) {
    List<Listener.Heard> left = new ArrayList<>(listener.airings());
    String all = story + ": aired " + aired + ", reported " + left;
    for (Airing airing : aired) {
      ToDoubleFunction<Listener.Heard> error =
          heard -> Math.abs(heard.originSeconds() - airing.start);
      Listener.Heard report =
          left.stream()
              .filter(
                  heard ->
                      heard.id().equals(airing.id)
                          && error.applyAsDouble(heard) <= toleranceSeconds)
              .min(Comparator.comparingDouble(error))
              .orElse(null);
      left.remove(report);
      double margin = toleranceSeconds > 1 ? toleranceSeconds : -0.3;
      double from = airing.start - margin;
      double to = airing.end + margin;
      if (listener.heardSeconds(from, to) > to - from - 0.01) {
        assertThat(report)
            .as("%s, which was heard; %s", airing, all)
            .isNotNull()
            .matches(Listener.Heard::complete);
      }
    }
    assertThat(left).as("what did not air, or was counted twice; " + all).isEmpty();
  }
}
