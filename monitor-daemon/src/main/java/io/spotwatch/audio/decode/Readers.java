package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.DecodeRequest;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** Chooses how to read a recording, by its content. */
final class Readers {
  /** What a PCM WAV file, or one with no header, counts as holding. */
  private static final AudioTrack ONLY_TRACK =
      new AudioTrack(0, List.of(), "pcm", 1, "", "", true, false);

  private static final int HEAD_BYTES = 12;

  private final SourceBytes bytes;
  private final FileOptions options;
  private final FlawLog flaws;
  private final ConcurrentNavigableMap<Long, Long> holes = new ConcurrentSkipListMap<>();

  Readers(SourceBytes bytes, FileOptions options, FlawLog flaws) {
    this.bytes = bytes;
    this.options = options;
    this.flaws = flaws;
  }

  /** Unless it {@code mayNameOthers}, a playlist is refused. */
  PieceReader open(Ffmpeg ffmpeg, boolean mayNameOthers) throws IOException {
    byte[] head = bytes.head(HEAD_BYTES);
    if (head.length == 0) {
      throw new IOException(
          bytes.isPipe()
              ? "nothing came through the pipe"
              : "the file is empty; copy or export it again");
    }
    InputStream in = bytes.fromStart();
    WavHeader wav = WavHeader.beginsAt(head) ? WavHeader.read(in, bytes.size()) : null;
    PcmFormat format = wav == null ? options.raw() : wav.format();
    if (wav != null && options.raw() != null && !options.raw().equals(format)) {
      flaws.warn("it has a WAV header, which was followed instead of --raw");
    }
    if (format != null) {
      AudioTrack unused = options.track().among(List.of(ONLY_TRACK));
      OptionalLong length = wav == null ? OptionalLong.empty() : wav.dataBytes();
      return new PcmReader(in, format, length, bytes.size(), flaws);
    }
    DecodedReader.Input input;
    if (SavedPlaylist.beginsAt(head)) {
      input = playlist(mayNameOthers);
    } else if (OggChain.beginsAt(head) && (bytes.isPipe() || OggChain.isChained(in))) {
      input =
          new DecodedReader.Input(
              new OggChain(bytes::fromStart), Map.of(), options.track(), null, false, 0);
    } else {
      input = whole(wav != null && !bytes.isPipe() && goesOnPast(wav, in));
    }
    return new DecodedReader(bytes.path().toAbsolutePath().toString(), input, holes, ffmpeg, flaws);
  }

  private DecodedReader.Input playlist(boolean isAllowed) throws IOException {
    if (!isAllowed || bytes.isPipe()) {
      throw new IOException(
          "this is a playlist, not audio; "
              + (isAllowed ? "name its file" : "export it as WAV, MP3 or MP4"));
    }
    SavedPlaylist saved = new SavedPlaylist(bytes.path(), options.track());
    return new DecodedReader.Input(
        saved.parts(flaws::warn), Map.of(), saved.within(), null, false, saved.lengthMicros());
  }

  private DecodedReader.Input whole(boolean ignoresLength) throws IOException {
    IcyTitles.layoutOf(bytes.head(IcyTitles.HEAD_BYTES)).ifPresent(bytes::dropTitles);
    FrameSieve.Kind frames = FrameSieve.recognise(pastAnyWavHeader()).orElse(null);
    if (frames != null) {
      DecodeRequest.Bytes sieved =
          () ->
              new FrameSieve(
                  pastAnyWavHeader(),
                  frames.container(),
                  (after, micros) -> holes.merge(after, micros, Long::sum));
      return new DecodedReader.Input(
          Decoding.Parts.only(sieved),
          Map.of("f", frames.container()),
          options.track(),
          null,
          true,
          Math.round(frames.microsPerByte() * bytes.size()));
    } else if (AudioFile.hasRawName(bytes.path())) {
      throw new IOException(
          "it has no header; if it holds raw 16-bit samples, " + AudioFile.RAW_REMEDY);
    }
    DecodeRequest.Input input =
        bytes.isPipe()
            ? (DecodeRequest.Bytes) bytes::fromStart
            : new DecodeRequest.Address("file:" + bytes.path().toAbsolutePath());
    return new DecodedReader.Input(
        Decoding.Parts.only(input),
        ignoresLength ? Map.of("ignore_length", "1") : Map.of(),
        options.track(),
        bytes.isPipe() ? null : bytes.path(),
        true,
        0);
  }

  private InputStream pastAnyWavHeader() throws IOException {
    InputStream in = bytes.fromStart();
    if (WavHeader.beginsAt(SourceBytes.peek(in, HEAD_BYTES))) {
      WavHeader unused = WavHeader.read(in, bytes.size());
    }
    return in;
  }

  /**
   * Whether compressed samples go on past the length that a crashed recorder left in the header.
   */
  private boolean goesOnPast(WavHeader wav, InputStream in) throws IOException {
    long stated = wav.dataBytes().orElse(Long.MAX_VALUE);
    if (stated >= bytes.size()) {
      return false;
    }
    try {
      in.skipNBytes(stated);
    } catch (EOFException shorter) {
      return false;
    }
    return PcmReader.skipTrailingChunks(in, stated);
  }
}
