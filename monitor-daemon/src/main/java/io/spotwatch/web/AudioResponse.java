package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.concurrent.Allowance;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/** Sends audio, or the one range of it that a player asks for. */
final class AudioResponse {
  private static final Pattern RANGE = Pattern.compile("^bytes=(\\d{0,18})-(\\d{0,18})$");

  /** Bytes that can be produced from any position. */
  interface Content {
    long length();

    /** {@code to} is exclusive. */
    void write(long from, long to, OutputStream out) throws IOException;
  }

  private AudioResponse() {}

  static void send(Context request, String mediaType, Path file) throws IOException {
    try (FileChannel open = FileChannel.open(file)) {
      send(request, mediaType, new FilePart(new byte[0], open, 0, open.size()));
    }
  }

  /** A header, and then a stretch of a file. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record FilePart(byte[] header, FileChannel file, long fromByte, long toByte) implements Content {
    @Override
    public long length() {
      return header.length + toByte - fromByte;
    }

    @Override
    public void write(long from, long to, OutputStream out) throws IOException {
      long split = Math.max(from, Math.min(to, header.length));
      if (split > from) {
        out.write(header, (int) from, (int) (split - from));
      }
      if (to > split) {
        file.position(fromByte + split - header.length);
        IOUtils.copyLarge(Channels.newInputStream(file), out, 0, to - split);
      }
    }
  }

  /** Javalin's own ranges are not used: they cut an open range short, and know no suffix. */
  static void send(Context request, String mediaType, Content content) throws IOException {
    Allowance.beginTransfer();
    long length = content.length();
    long first = 0;
    long last = length - 1;
    MatchResult range =
        RANGE
            .matcher(Objects.requireNonNullElse(request.header("Range"), ""))
            .results()
            .findFirst()
            .orElse(null);
    if (range != null && !(range.group(1) + range.group(2)).isEmpty()) {
      boolean isSuffix = range.group(1).isEmpty();
      first =
          isSuffix
              ? Math.max(0, length - Long.parseLong(range.group(2)))
              : Long.parseLong(range.group(1));
      last =
          isSuffix || range.group(2).isEmpty()
              ? last
              : Math.min(last, Long.parseLong(range.group(2)));
      if (first > last) {
        request.header("Content-Range", "bytes */" + length);
        throw new HttpResponseException(416, "The range lies outside the audio");
      }
      request.status(206).header("Content-Range", "bytes " + first + "-" + last + "/" + length);
    }
    request
        .contentType(mediaType)
        .header("Accept-Ranges", "bytes")
        .header("Content-Length", Long.toString(last - first + 1));
    content.write(first, last + 1, new Download(request));
  }
}
