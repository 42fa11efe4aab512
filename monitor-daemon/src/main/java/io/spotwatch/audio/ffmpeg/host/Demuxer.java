package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.Contents;
import io.spotwatch.audio.ffmpeg.Decoder;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVProgram;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** An open file or stream, and the packets of one of its tracks. */
final class Demuxer implements AutoCloseable {
  private static final int SECONDARY =
      avformat.AV_DISPOSITION_COMMENT
          | avformat.AV_DISPOSITION_VISUAL_IMPAIRED
          | avformat.AV_DISPOSITION_HEARING_IMPAIRED
          | avformat.AV_DISPOSITION_DESCRIPTIONS
          | avformat.AV_DISPOSITION_DEPENDENT;

  private final AVFormatContext context = avformat.avformat_alloc_context();
  private @Nullable AVIOContext bytes;
  private int knownStreams;
  private int chosen;
  private boolean wantsPictures;
  private int program;
  private int pictures = -1;
  private long failedAtByte = -1;

  /** With an {@code input}, it is read in place of the URL. */
  void open(String url, @Nullable ParentInput input, Map<String, String> given) throws IOException {
    if (input != null) {
      context.pb(input.context());
    }
    context.interrupt_callback().callback(Libav.IS_CANCELLED);
    Map<String, String> all = new HashMap<>(given);
    all.put("scan_all_pmts", "1");
    String container = all.remove("f");
    AVDictionary options = Libav.dictionary(all);
    try (BytePointer address = Libav.utf8(url)) {
      Libav.check(
          avformat.avformat_open_input(
              context,
              address,
              container == null ? null : avformat.av_find_input_format(container),
              options));
    } finally {
      avutil.av_dict_free(options);
    }
    bytes = context.pb();
    Libav.complaints().clear();
    int result = avformat.avformat_find_stream_info(context, (AVDictionary) null);
    Libav.check(context.nb_streams() == 0 ? result : 0);
    // What was said while looking is of all tracks, and is said again when one is decoded.
    Libav.complaints().clear();
  }

  Contents contents() {
    boolean isGuessed =
        context.duration_estimation_method() == avformat.AVFMT_DURATION_FROM_BITRATE;
    long duration = Math.max(0, context.duration());
    return new Contents(
        container(),
        context.start_time() == avutil.AV_NOPTS_VALUE ? 0 : context.start_time(),
        isGuessed ? 0 : duration,
        duration,
        IntStream.range(0, context.nb_streams()).anyMatch(this::isVideo),
        IntStream.range(0, context.nb_streams())
            .filter(this::isAudio)
            .mapToObj(this::describe)
            .toList());
  }

  /** Leaves all other tracks unread. */
  AVStream choose(int index) {
    chosen = index;
    knownStreams = context.nb_streams();
    for (int other = 0; other < knownStreams; other++) {
      context
          .streams(other)
          .discard(other == index ? avcodec.AVDISCARD_DEFAULT : avcodec.AVDISCARD_ALL);
    }
    return context.streams(index);
  }

  /**
   * Also reads the pictures that go with the chosen track, in one programme if that is not
   * negative.
   */
  void addPictures(int programNumber) {
    wantsPictures = true;
    program = programNumber;
    findPictures();
  }

  boolean hasPictures() {
    return pictures >= 0;
  }

  AVStream stream(int index) {
    return context.streams(index);
  }

  /** Leaves all but the first pictures unread. */
  AVStream choosePictures() throws IOException {
    return choose(
        IntStream.range(0, context.nb_streams())
            .filter(this::isVideo)
            .findFirst()
            .orElseThrow(() -> new Decoder.Failure("it has no pictures")));
  }

  /** Reads the chosen track's next packet, past any damage, and returns false at the end. */
  boolean read(AVPacket packet) throws IOException {
    while (!Thread.currentThread().isInterrupted()) {
      avcodec.av_packet_unref(packet);
      int result = avformat.av_read_frame(context, packet);
      if (hasPictures()) {
        // They may be of the pictures. Damage to the sound also shows in its packets.
        Libav.complaints().clear();
      }
      noteNewTracks();
      if (result == avutil.AVERROR_EOF) {
        Libav.check(bytes == null || bytes.error() == avutil.AVERROR_EOF ? 0 : bytes.error());
        return false;
      }
      if (result >= 0 && (packet.stream_index() == chosen || packet.stream_index() == pictures)) {
        return true;
      }
      if (result < 0 && result != Libav.TRY_AGAIN) {
        skipDamage(result);
      }
    }
    throw new InterruptedIOException();
  }

  @Override
  public void close() {
    avformat.avformat_close_input(context);
  }

  /** Reading goes on for as long as each failure is further into the source. */
  private void skipDamage(int result) throws IOException {
    long at = bytes == null ? -1 : avformat.avio_tell(bytes);
    if (hasPictures() && result == avutil.AVERROR_INVALIDDATA && at <= failedAtByte) {
      stream(pictures).discard(avcodec.AVDISCARD_ALL);
      pictures = -1;
      wantsPictures = false;
      return;
    }
    Libav.check(at <= failedAtByte || result != avutil.AVERROR_INVALIDDATA ? result : 0);
    failedAtByte = at;
    Libav.complain(Libav.explain(result), true);
  }

  private void noteNewTracks() {
    int known = knownStreams;
    for (; knownStreams < context.nb_streams(); knownStreams++) {
      context.streams(knownStreams).discard(avcodec.AVDISCARD_ALL);
      if (isAudio(knownStreams)) {
        // These are the words of the ffmpeg program.
        Libav.complain("New audio stream", false);
      }
    }
    if (knownStreams > known && wantsPictures) {
      findPictures();
    }
  }

  /** Pictures that begin later take the place of the earlier. */
  private void findPictures() {
    List<Integer> own =
        programsOf(chosen).stream()
            .filter(number -> program < 0 || number == program)
            .limit(1)
            .toList();
    int found =
        IntStream.range(pictures + 1, context.nb_streams())
            .filter(
                index ->
                    programsOf(index).containsAll(own)
                        && (isVideo(index) || isUnknownWithClock(index)))
            .filter(index -> !hasPictures() || index == context.nb_streams() - 1)
            .findFirst()
            .orElse(pictures);
    if (found != pictures) {
      pictures = found;
      stream(found).discard(avcodec.AVDISCARD_DEFAULT);
    }
  }

  /**
   * A programme's clock travels with its pictures, which tells them even in a codec that is not
   * known.
   */
  private boolean isUnknownWithClock(int index) {
    return stream(index).codecpar().codec_type() == avutil.AVMEDIA_TYPE_UNKNOWN
        && IntStream.range(0, context.nb_programs())
            .anyMatch(i -> context.programs(i).pcr_pid() == stream(index).id());
  }

  private List<Integer> programsOf(int index) {
    return IntStream.range(0, context.nb_programs())
        .mapToObj(context::programs)
        .filter(
            one ->
                IntStream.range(0, one.nb_stream_indexes())
                    .anyMatch(member -> one.stream_index().get(member) == index))
        .map(AVProgram::id)
        .toList();
  }

  private String container() {
    return Libav.text(context.iformat().name()).replaceFirst(",.*", "");
  }

  private boolean isAudio(int index) {
    return context.streams(index).codecpar().codec_type() == avutil.AVMEDIA_TYPE_AUDIO;
  }

  private boolean isVideo(int index) {
    AVStream stream = context.streams(index);
    return stream.codecpar().codec_type() == avutil.AVMEDIA_TYPE_VIDEO
        && (stream.disposition() & avformat.AV_DISPOSITION_ATTACHED_PIC) == 0;
  }

  private AudioTrack describe(int index) {
    AVStream stream = context.streams(index);
    AVCodecParameters codec = stream.codecpar();
    String title = Libav.lookUp(stream.metadata(), "title");
    return new AudioTrack(
        index,
        programsOf(index),
        Libav.text(avcodec.avcodec_get_name(codec.codec_id())),
        codec.ch_layout().nb_channels(),
        Libav.lookUp(stream.metadata(), "language"),
        title.isEmpty() ? Libav.lookUp(stream.metadata(), "comment") : title,
        (stream.disposition() & avformat.AV_DISPOSITION_DEFAULT) != 0,
        (stream.disposition() & SECONDARY) != 0);
  }
}
