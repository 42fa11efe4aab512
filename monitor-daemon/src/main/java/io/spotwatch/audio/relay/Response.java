package io.spotwatch.audio.relay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;

/** Passes a server's response on to the decoder, with no secure address left undisguised. */
final class Response {
  private static final int MAX_PLAYLIST_BYTES = 16 << 20;
  private static final int SNIFFED_BYTES = 16;

  /** An HLS, M3U or PLS playlist, or a DASH manifest, perhaps after a byte order mark. */
  private static final Pattern PLAYLIST =
      Pattern.compile("(?i)(\u00ef\u00bb\u00bf)?\\s*(#EXTM3U|\\[playlist|https?://|<\\?xml|<MPD)");

  private static final Pattern FIRST_ENTRY =
      Pattern.compile("(?im)^\\W{0,3}(?:File\\d+=)?(https?://\\S+)");

  private Response() {}

  static void pass(
      HttpHead head, InputStream from, BodyCopier copier, boolean isSecure, OutputStream to)
      throws IOException {
    InputStream body = new BufferedInputStream(plainBody(head, from), SNIFFED_BYTES);
    head.set("Connection", "close");
    if (!head.get("Location").isEmpty()) {
      head.set("Location", Endpoint.disguise(head.get("Location"), isSecure));
    }
    if (!head.word(1).startsWith("2")) {
      head.set("Content-Length", "0");
      head.writeTo(to);
      return;
    }
    long length =
        head.get("Content-Length").matches("\\d{1,18}")
            ? Long.parseLong(head.get("Content-Length"))
            : Long.MAX_VALUE;
    body.mark(SNIFFED_BYTES);
    String start = new String(body.readNBytes((int) Math.min(length, SNIFFED_BYTES)), ISO_8859_1);
    body.reset();
    if (PLAYLIST.matcher(start).lookingAt()) {
      byte[] whole = body.readNBytes((int) Math.min(length, MAX_PLAYLIST_BYTES));
      passPlaylist(head, new String(whole, ISO_8859_1), isSecure, to);
      return;
    }
    head.writeTo(to);
    copier.copy(body, length, to);
  }

  private static InputStream plainBody(HttpHead head, InputStream sent) throws IOException {
    InputStream body = sent;
    if (head.get("Transfer-Encoding").equalsIgnoreCase("chunked")) {
      head.remove("Transfer-Encoding", "Content-Length");
      body = new ChunkedBody(body);
    }
    if (head.get("Content-Encoding").equalsIgnoreCase("gzip") && head.word(1).startsWith("2")) {
      head.remove("Content-Encoding", "Content-Length", "Content-Range");
      body = new GZIPInputStream(body);
    }
    return body;
  }

  private static void passPlaylist(HttpHead head, String text, boolean isSecure, OutputStream to)
      throws IOException {
    boolean isHls = text.contains("#EXT-X-");
    java.util.regex.Matcher entry = FIRST_ENTRY.matcher(text);
    byte[] body = new byte[0];
    head.remove("Content-Range", "Accept-Ranges");
    if (!isHls && !text.contains("<MPD") && entry.find()) {
      // A station's "listen" link is a list of mirrors, and stands for the first.
      head.setFirstLine("HTTP/1.1 302 Found");
      head.set("Location", Endpoint.disguise(entry.group(1), isSecure));
    } else {
      head.setFirstLine("HTTP/1.1 200 OK");
      body = Endpoint.disguise(text.replaceFirst("^[^#<]+", ""), isSecure).getBytes(ISO_8859_1);
    }
    if (isHls) {
      // Recent versions of ffmpeg refuse a playlist that has neither this type nor its extension.
      head.set("Content-Type", "application/vnd.apple.mpegurl");
    }
    head.set("Content-Length", "" + body.length);
    head.writeTo(to);
    to.write(body);
  }
}
