package io.spotwatch.audio.playlist;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Objects;
import java.util.zip.CRC32C;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/** Fetches and decrypts segments, and remembers the latest key and init segment. One thread's. */
public final class SegmentLoader {
  /** Ten seconds of television at 50 Mbit/s. */
  public static final int MAX_BYTES = 64 << 20;

  private static final String FIRST_BOXES = "styp|sidx|emsg|prft|moof";
  private static final int KEY_BYTES = 16;
  private static final int ID3_HEADER_BYTES = 10;

  /** Where resources come from. */
  @FunctionalInterface
  public interface Origin {
    /** Fails for one of over {@code maxBytes}. */
    byte[] fetch(Resource resource, int maxBytes) throws IOException;
  }

  /** A segment's plain bytes, and those that must go before them; {@code init} may be empty. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Loaded(byte[] init, byte[] media) {
    /** The same for the same bytes. */
    public long digest() {
      CRC32C checksum = new CRC32C();
      checksum.update(media);
      return (long) media.length << Integer.SIZE | checksum.getValue();
    }

    /** The bytes for a decoder, whose first segment this may be. */
    public ByteArrayInputStream open(boolean isFirst) {
      if (isFirst && init.length > 0) {
        byte[] both = Arrays.copyOf(init, init.length + media.length);
        System.arraycopy(media, 0, both, init.length, media.length);
        return new ByteArrayInputStream(both);
      }
      // Packed audio begins with ID3 tags, which in mid-stream a decoder would take for damage.
      int at = 0;
      while (at + ID3_HEADER_BYTES <= media.length
          && new String(media, at, 3, ISO_8859_1).equals("ID3")) {
        int size = 0;
        for (int i = 6; i < ID3_HEADER_BYTES; i++) {
          size = size << 7 | (media[at + i] & 0x7F);
        }
        at = Math.min(media.length, at + ID3_HEADER_BYTES + size);
      }
      return new ByteArrayInputStream(media, at, media.length - at);
    }
  }

  private final Origin origin;
  private @Nullable Resource keyName;
  private byte[] key = {};
  private Segment.@Nullable Content initName;
  private byte[] init = {};

  public SegmentLoader(Origin origin) {
    this.origin = origin;
  }

  /** After a break in the stream, the same names may stand for other bytes. */
  public void forget() {
    keyName = null;
    initName = null;
    init = new byte[0];
  }

  public Loaded load(Segment segment) throws IOException {
    Segment.Content media = segment.media();
    if (media == null) {
      throw new IOException("the playlist says that a segment is missing");
    }
    try {
      if (!Objects.equals(segment.init(), initName)) {
        init = segment.init() == null ? new byte[0] : plain(segment.init());
        initName = segment.init();
      }
      byte[] bytes = plain(media);
      if (endsInsideABox(bytes)) {
        throw new IOException("a segment was cut short");
      }
      return new Loaded(init, bytes);
    } catch (IOException failure) {
      forget();
      throw failure;
    }
  }

  /** A demuxer would take the next segments for the rest of such a box, and lose them all. */
  private static boolean endsInsideABox(byte[] bytes) {
    long at = 0;
    while (at + 8 <= bytes.length
        && new String(bytes, (int) at + 4, 4, ISO_8859_1).matches(at == 0 ? FIRST_BOXES : "\\w{4}")
        && ByteBuffer.wrap(bytes).getInt((int) at) >= 8) {
      at += ByteBuffer.wrap(bytes).getInt((int) at);
    }
    return at > bytes.length;
  }

  private byte[] plain(Segment.Content content) throws IOException {
    byte[] bytes = origin.fetch(content.resource(), MAX_BYTES);
    if (content.key() != null) {
      bytes = decrypt(bytes, content.key(), content.iv());
    }
    // No container begins like this, but the error page of a cache does.
    if (bytes.length == 0 || bytes[0] == '<') {
      throw new IOException("a segment is empty, or is a web page");
    }
    return bytes;
  }

  private byte[] decrypt(byte[] bytes, Resource name, String iv) throws IOException {
    try {
      if (!name.equals(keyName)) {
        String reference = name.reference();
        key =
            reference.startsWith("data:")
                ? Base64.getDecoder().decode(reference.substring(reference.indexOf(',') + 1))
                : origin.fetch(name, 1024);
        keyName = name;
      }
      Cipher cipher = Cipher.getInstance("AES/CBC/PKCS5Padding");
      cipher.init(
          Cipher.DECRYPT_MODE,
          new SecretKeySpec(key, 0, KEY_BYTES, "AES"),
          new IvParameterSpec(HexFormat.of().parseHex(iv)));
      return cipher.doFinal(bytes);
    } catch (GeneralSecurityException | IllegalArgumentException wrong) {
      throw new IOException("a segment cannot be decrypted with the key that it names", wrong);
    }
  }
}
