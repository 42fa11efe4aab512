package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.ledger.objects.StoredObject;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.util.List;
import java.util.Objects;
import org.apache.commons.io.IOUtils;
import org.eclipse.jetty.http.ByteRange;

/** Sends audio, or the one range of it that a player asks for. */
final class AudioResponse {
  /** Bytes that can be produced from any position. */
  interface Content {
    long length();

    /** {@code to} is exclusive. */
    void write(long from, long to, OutputStream out) throws IOException;
  }

  private AudioResponse() {}

  /** Only the range that is asked for is fetched. */
  static void send(Context request, String mediaType, StoredObject object, String ifMissing)
      throws IOException {
    long length = object.size().orElseThrow(() -> new HttpResponseException(404, ifMissing));
    send(
        request,
        mediaType,
        new Content() {
          @Override
          public long length() {
            return length;
          }

          @Override
          public void write(long from, long to, OutputStream out) throws IOException {
            try (InputStream part = object.store().open(object.key(), from, to)) {
              part.transferTo(out);
            }
          }
        });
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
    // Of several ranges, or of another unit, the whole is as right an answer.
    boolean isPart = Objects.requireNonNullElse(request.header("Range"), "").matches("bytes=[^,]+");
    List<ByteRange> ranges =
        isPart
            ? ByteRange.parse(List.of(request.header("Range")), length)
            : List.of(new ByteRange(0, length - 1));
    if (ranges.isEmpty()) {
      request.header("Content-Range", ByteRange.toNonSatisfiableHeaderValue(length));
      throw new HttpResponseException(416, "The range lies outside the audio");
    }
    ByteRange range = ranges.get(0);
    if (isPart) {
      request.status(206).header("Content-Range", range.toHeaderValue(length));
    }
    request
        .contentType(mediaType)
        .header("Accept-Ranges", "bytes")
        .header("Content-Length", Long.toString(range.getLength()));
    content.write(range.first(), range.last() + 1, new Download(request));
  }
}
