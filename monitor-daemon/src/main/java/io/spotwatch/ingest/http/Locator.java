package io.spotwatch.ingest.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.audio.playlist.HlsParser;
import io.spotwatch.audio.playlist.MasterPlaylist;
import io.spotwatch.audio.playlist.MediaPlaylist;
import io.spotwatch.audio.playlist.Variants;
import io.spotwatch.base.net.HttpSession;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/** Follows a station's address, through lists of mirrors and of variants, to its sound. */
public final class Locator {
  private static final int SNIFFED_BYTES = 16;
  private static final int MAX_DEPTH = 4;
  private static final int MAX_MIRRORS = 20;

  /** A playlist, a manifest or a page, perhaps after a byte order mark. */
  private static final Pattern TEXT =
      Pattern.compile(
          "(?i)(\u00ef\u00bb\u00bf)?\\s*(#EXT|# |\\[playlist|https?://|<[?!a-z]{2}[ -~]{3})");

  private static final Pattern PLS_ENTRY = Pattern.compile("(?im)^\\s*File\\d+\\s*=\\s*(\\S+)");
  private static final Pattern M3U_ENTRY = Pattern.compile("(?m)^\\uFEFF?\\h*([^#\\s\\uFEFF]\\S*)");

  /** Some servers state a huge length for a live stream, to keep players listening. */
  private static final long LEAST_PRETENDED_BYTES = 50_000_000;

  /** What an address leads to. */
  public sealed interface Found {}

  /** One endless response, which the caller closes. */
  public record Continuous(Response response) implements Found {}

  /**
   * A playlist or a manifest of segments.
   *
   * @param url where it is loaded again
   * @param format "hls" or "dash"
   * @param variants null if it was not chosen among several
   * @param within what is left to choose among the tracks inside the segments
   */
  public record Segmented(
      HttpUrl url,
      String format,
      Reader reader,
      MediaPlaylist playlist,
      @Nullable Variants variants,
      Variants.@Nullable Variant variant,
      TrackChoice within)
      implements Found {}

  /** Reads a playlist or a manifest. */
  @FunctionalInterface
  interface Reader {
    MediaPlaylist read(String text, HttpUrl url) throws IOException;
  }

  @FunctionalInterface
  private interface Attempt<T> {
    Found at(T mirror) throws IOException;
  }

  private final HttpSession session;
  private final String address;
  private final TrackChoice choice;
  private final Duration patience;
  private final Clock clock;
  private int attempt;

  /** Each {@code attempt} begins with the next mirror, since one may answer and yet fail. */
  public Locator(
      HttpSession session,
      String address,
      TrackChoice choice,
      Duration patience,
      int attempt,
      Clock clock) {
    this.session = session;
    this.address = address;
    this.choice = choice;
    this.patience = patience;
    this.attempt = attempt;
    this.clock = clock;
  }

  public Found find() throws IOException {
    return find(resolve(address, address), 0);
  }

  /** Makes the next search begin with the next mirror and variant. */
  void turnToNext() {
    attempt++;
  }

  /** Loads a playlist again, from where it was found. */
  MediaPlaylist reload(Segmented found, Duration within) throws IOException {
    try (Response response = session.get(found.url, Map.of(), within)) {
      return found.reader.read(textOf(response), response.request().url());
    }
  }

  /** No other scheme is followed, so a server cannot name this host's files. */
  static HttpUrl resolve(String base, String reference) throws IOException {
    HttpUrl from = HttpUrl.parse(base);
    HttpUrl url = from == null ? null : from.resolve(reference);
    if (url == null) {
      throw new IOException("it names something that is no HTTP address");
    }
    return url;
  }

  private Found find(HttpUrl wanted, int depth) throws IOException {
    Response response = session.get(wanted, Map.of(), patience);
    HttpUrl url = response.request().url();
    String text;
    try {
      if (!TEXT.matcher(new String(response.peekBody(SNIFFED_BYTES).bytes(), ISO_8859_1))
          .lookingAt()) {
        requireEndless(response);
        return new Continuous(response);
      }
      text = textOf(response);
    } catch (IOException failure) {
      response.close();
      throw HttpSession.explained(failure, url.host(), patience);
    }
    response.close();
    if (DashManifest.isOne(text)) {
      Reader reader = (again, at) -> new DashManifest(again, at, choice).segmentsAt(clock.now());
      Variants variants = new DashManifest(text, url, choice).variants();
      return new Segmented(
          url,
          "dash",
          reader,
          reader.read(text, url),
          variants,
          variants.wanted().get(0),
          variants.within());
    } else if (text.replace("\uFEFF", "").stripLeading().startsWith("<")) {
      throw new IOException(
          "the address is that of a web page; use the stream's own, which the page may link to");
    } else if (depth == MAX_DEPTH) {
      throw new IOException("its playlists name only further playlists");
    } else if (MasterPlaylist.isOne(text)) {
      Variants variants = MasterPlaylist.read(text, choice);
      return firstThatAnswers(variants.wanted(), variant -> findVariant(url, variants, variant));
    }
    return HlsParser.isHls(text)
        ? hls(text, url, null, null)
        : firstThatAnswers(mirrorsIn(text, url), mirror -> find(mirror, depth + 1));
  }

  private Found findVariant(HttpUrl master, Variants variants, Variants.Variant variant)
      throws IOException {
    try (Response response =
        session.get(resolve(master.toString(), variant.reference()), Map.of(), patience)) {
      return hls(textOf(response), response.request().url(), variants, variant);
    }
  }

  private Found hls(
      String text, HttpUrl url, @Nullable Variants variants, Variants.@Nullable Variant variant)
      throws IOException {
    Reader reader = (again, at) -> HlsParser.read(again, at.toString());
    TrackChoice within = variants == null ? choice : variants.within();
    return new Segmented(url, "hls", reader, reader.read(text, url), variants, variant, within);
  }

  /** If none does, the first one's failure is told. */
  private <T> Found firstThatAnswers(List<T> mirrors, Attempt<T> open) throws IOException {
    List<T> inTurn = new ArrayList<>(mirrors.subList(0, Math.min(mirrors.size(), MAX_MIRRORS)));
    Collections.rotate(inTurn, -attempt);
    IOException first = null;
    for (T mirror : inTurn) {
      try {
        return open.at(mirror);
      } catch (IOException failure) {
        first = first == null ? failure : first;
      }
    }
    throw first == null ? new IOException("the playlist names no HTTP stream") : first;
  }

  private static List<HttpUrl> mirrorsIn(String text, HttpUrl url) {
    return (PLS_ENTRY.matcher(text).find() ? PLS_ENTRY : M3U_ENTRY)
        .matcher(text)
        .results()
        .map(entry -> url.resolve(entry.group(1)))
        .filter(Objects::nonNull)
        .distinct()
        .toList();
  }

  /** A file that its headers do not give away shows itself by coming faster than time passes. */
  private static void requireEndless(Response response) throws NotLiveException {
    long bytes = response.body().contentLength();
    boolean isStored = response.header("ETag") != null || response.header("Last-Modified") != null;
    boolean isRadio =
        response.headers().names().stream().anyMatch(name -> name.matches("(?i)ic[ye]-.*"));
    if (bytes >= 0 && !isRadio && (isStored || bytes < LEAST_PRETENDED_BYTES)) {
      throw new NotLiveException("the address gives a file of " + bytes + " bytes");
    }
  }

  private static String textOf(Response response) throws IOException {
    byte[] bytes = response.body().byteStream().readNBytes(MediaPlaylist.MAX_BYTES + 1);
    if (bytes.length > MediaPlaylist.MAX_BYTES) {
      throw new IOException("the playlist is over the limit of 16 MB");
    }
    return new String(bytes, UTF_8);
  }
}
