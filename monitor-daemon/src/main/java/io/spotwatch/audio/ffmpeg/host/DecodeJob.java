package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.HostProtocol;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Queue;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/** Decodes one track to its end. A packet that cannot be decoded is complained of, and left out. */
final class DecodeJob implements AutoCloseable {
  private final Demuxer demuxer;
  private final AVStream stream;
  private final AVCodecParameters parameters;
  private final BlockWriter blocks;
  private final DataOutputStream out;
  private final double microsPerTick;
  private final AVPacket packet = avcodec.av_packet_alloc();
  private final AVFrame frame;
  private AVCodecContext codec = new AVCodecContext(null);
  private int codecId = -1;
  private @Nullable PacketWriter packets;
  private boolean keepsSound;

  DecodeJob(Demuxer demuxer, int track, BlockWriter blocks, DataOutputStream out) {
    this.demuxer = demuxer;
    this.blocks = blocks;
    this.out = out;
    frame = blocks.frame();
    stream = demuxer.choose(track);
    parameters = stream.codecpar();
    microsPerTick = Libav.microsPerTick(stream.time_base());
  }

  /** Passes on the packets of the programme's pictures, of the track itself, or of both. */
  void keep(PacketWriter writer, int program, boolean pictures, boolean sound) {
    packets = pictures || sound ? writer : null;
    keepsSound = sound;
    if (pictures) {
      demuxer.addPictures(program);
    }
  }

  void run() throws IOException {
    try {
      while (demuxer.read(packet)) {
        boolean isVideo = packet.stream_index() != stream.index();
        if (packets != null) {
          packets.notePictures(demuxer.hasPictures());
          if (isVideo || keepsSound) {
            packets.add(packet, demuxer.stream(packet.stream_index()), isVideo);
          }
        }
        if (isVideo) {
          continue;
        }
        // A multiplex may change a track's codec.
        if (parameters.codec_id() != codecId) {
          openCodec();
        }
        if ((packet.flags() & avcodec.AV_PKT_FLAG_CORRUPT) != 0) {
          Libav.complain("corrupt input packet", false);
        }
        // An empty packet would tell the decoder that the track has ended.
        if (packet.size() > 0 || packet.side_data_elems() > 0) {
          decode(packet);
        }
      }
      if (!codec.isNull()) {
        decode(null);
      }
      passOnComplaints();
    } finally {
      if (packets != null) {
        packets.send();
      }
      blocks.finish();
    }
  }

  @Override
  public void close() {
    avcodec.avcodec_free_context(codec);
    avcodec.av_packet_free(packet);
  }

  private void openCodec() throws IOException {
    codecId = parameters.codec_id();
    AVCodec decoder = avcodec.avcodec_find_decoder(codecId);
    if (decoder == null) {
      throw new Decoder.Failure("no decoder for " + Libav.text(avcodec.avcodec_get_name(codecId)));
    }
    avcodec.avcodec_free_context(codec);
    codec = avcodec.avcodec_alloc_context3(decoder);
    Libav.check(avcodec.avcodec_parameters_to_context(codec, parameters));
    codec.pkt_timebase(stream.time_base());
    Libav.check(avcodec.avcodec_open2(codec, decoder, (AVDictionary) null));
  }

  /** Null asks for what the decoder still holds. */
  private void decode(@Nullable AVPacket next) throws IOException {
    int result = avcodec.avcodec_send_packet(codec, next);
    // After an error, the rest of a packet of several frames may still be good.
    for (int errors = 0; errors < 100; ) {
      if (result < 0) {
        Libav.complain(Libav.explain(result), true);
        errors++;
      }
      result = avcodec.avcodec_receive_frame(codec, frame);
      passOnComplaints();
      if (result == Libav.TRY_AGAIN || result == avutil.AVERROR_EOF) {
        return;
      }
      if (result >= 0) {
        if (packets != null) {
          packets.soundDecoded(frame.nb_samples() / (double) Math.max(1, frame.sample_rate()));
        }
        blocks.add(Libav.micros(frame.pts(), microsPerTick));
      }
    }
  }

  private void passOnComplaints() throws IOException {
    Queue<Decoder.Complaint> complaints = Libav.complaints();
    if (!complaints.isEmpty()) {
      blocks.send();
      for (Decoder.Complaint complaint : complaints) {
        out.writeByte(HostProtocol.COMPLAINT);
        HostProtocol.writeText(out, complaint.text());
        out.writeBoolean(complaint.isError());
      }
      complaints.clear();
      out.flush();
    }
  }
}
