package io.spotwatch.audio.decode;

import org.jspecify.annotations.Nullable;

/**
 * The header of a frame of MPEG audio, AAC or AC-3, as they are stored with no container.
 *
 * @param container ffmpeg's name for a bare sequence of such frames
 * @param samples 0 for a frame that adds channels to the one before
 */
record FrameHeader(String container, int bytes, int samples, int sampleRate) {
  static final int BYTES = 7;
  static final int MAX_FRAME_BYTES = 8191;

  private static final int[] MPEG_RATES = {44_100, 48_000, 32_000};
  private static final int[] AC3_RATES = {48_000, 44_100, 32_000};
  private static final int[] EAC3_BLOCKS = {1, 2, 3, 6};

  private static final int[] AAC_RATES = {
    96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025, 8000
  };

  private static final int[] AC3_KBITS = {
    32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384, 448, 512, 576, 640
  };

  /** Layers II and III of MPEG-1, then both of MPEG-2. */
  private static final int[][] MPEG_KBITS = {
    {32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
    {32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
    {8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160}
  };

  /** Null if these {@link #BYTES} bytes are no header. */
  static @Nullable FrameHeader at(byte[] data, int at) {
    long bits = 0;
    for (int i = 0; i < BYTES; i++) {
      bits = bits << 8 | (data[at + i] & 0xff);
    }
    if (field(bits, 0, 16) == 0x0B77) {
      return field(bits, 40, 5) <= 10 ? ac3(bits) : eac3(bits);
    }
    if (field(bits, 0, 11) != 0x7FF) {
      return null;
    }
    return field(bits, 13, 2) == 0 ? adts(bits) : mpeg(bits);
  }

  double micros() {
    return 1e6 * samples / sampleRate;
  }

  private static @Nullable FrameHeader mpeg(long bits) {
    int version = field(bits, 11, 2);
    int layer = 4 - field(bits, 13, 2);
    int bitRate = field(bits, 16, 4);
    int rate = field(bits, 20, 2);
    if (version == 1 || layer == 1 || bitRate == 0 || bitRate == 15 || rate == 3) {
      return null;
    }
    boolean isMpeg1 = version == 3;
    int sampleRate = MPEG_RATES[rate] >> (isMpeg1 ? 0 : version == 2 ? 1 : 2);
    int samples = layer == 3 && !isMpeg1 ? 576 : 1152;
    int kbits = MPEG_KBITS[isMpeg1 ? layer - 2 : 2][bitRate - 1];
    return new FrameHeader(
        "mp3", samples * kbits * 125 / sampleRate + field(bits, 22, 1), samples, sampleRate);
  }

  private static @Nullable FrameHeader adts(long bits) {
    int rate = field(bits, 18, 4);
    int bytes = field(bits, 30, 13);
    return field(bits, 11, 1) == 0 || rate >= AAC_RATES.length || bytes <= BYTES
        ? null
        : new FrameHeader("aac", bytes, 1024 * (field(bits, 54, 2) + 1), AAC_RATES[rate]);
  }

  private static @Nullable FrameHeader ac3(long bits) {
    int rate = field(bits, 32, 2);
    int size = field(bits, 34, 6);
    if (rate == 3 || size / 2 >= AC3_KBITS.length) {
      return null;
    }
    int words = AC3_KBITS[size / 2] * 96_000 / AC3_RATES[rate] + (rate == 1 ? size % 2 : 0);
    return new FrameHeader("ac3", 2 * words, 1536, AC3_RATES[rate]);
  }

  private static @Nullable FrameHeader eac3(long bits) {
    int rate = field(bits, 32, 2);
    int bytes = 2 * (field(bits, 21, 11) + 1);
    if (rate == 3 || field(bits, 40, 5) > 16 || bytes <= BYTES) {
      return null;
    }
    boolean isAddition = field(bits, 16, 2) == 1 || field(bits, 18, 3) > 0;
    return new FrameHeader(
        "ac3", bytes, isAddition ? 0 : 256 * EAC3_BLOCKS[field(bits, 34, 2)], AC3_RATES[rate]);
  }

  private static int field(long bits, int from, int width) {
    return (int) (bits >>> (8 * BYTES - from - width)) & ((1 << width) - 1);
  }
}
