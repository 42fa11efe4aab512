package io.spotwatch.audio;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.ShortBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Turns PCM of one format into the internal one. It works in fixed blocks, so the samples do not
 * depend on how the bytes were split. Used by one thread.
 */
public final class PcmConverter {
  private static final int BLOCKS_PER_SECOND = 10;
  private static final double REJECTION_DB = 66;
  private static final double PASS_HZ = 6_800;

  /** What lies between 8 kHz and this folds back above the passband, where nothing is matched. */
  private static final double STOP_HZ = Samples.RATE - PASS_HZ;

  private final PcmFormat format;
  private final SampleSink sink;
  private final Downmix downmix;
  private final @Nullable Decimator decimator;
  private final @Nullable Interpolator interpolator;
  private final byte[] block;
  private final ShortBuffer blockAsShorts;
  private final float[] mono;
  private final short[] converted;
  private int blockBytes;
  private long bytesIn;
  private long samplesOut;

  public PcmConverter(PcmFormat format, InputSelector input, SampleSink sink) {
    this.format = format;
    this.sink = sink;
    int rate = format.sampleRate();
    int frames = rate / BLOCKS_PER_SECOND;
    int factor = Math.max(1, rate / Samples.RATE);

    decimator =
        factor > 1
            ? new Decimator(factor, PASS_HZ / rate, STOP_HZ / rate, REJECTION_DB, frames)
            : null;
    interpolator =
        rate == factor * Samples.RATE
            ? null
            : new Interpolator(
                rate, factor * Samples.RATE, lastFilter(rate / (double) factor, factor), frames);
    block = new byte[frames * format.frameBytes()];
    downmix = new Downmix(format, input, block);
    blockAsShorts = ByteBuffer.wrap(block).order(ByteOrder.LITTLE_ENDIAN).asShortBuffer();
    converted = new short[Samples.RATE / BLOCKS_PER_SECOND + 8];
    mono = new float[format.equals(Samples.FORMAT) ? 0 : Math.max(frames, converted.length)];
  }

  private static LowPass lastFilter(double rate, int decimatedBy) {
    if (decimatedBy > 1) {
      // The decimator has done the sharp filtering; only the images are left to remove.
      return new LowPass(PASS_HZ / rate, Math.max(STOP_HZ, rate - STOP_HZ) / rate, REJECTION_DB);
    }
    return new LowPass(
        Math.min(0.44, PASS_HZ / rate), Math.min(0.56, STOP_HZ / rate), REJECTION_DB);
  }

  public PcmFormat format() {
    return format;
  }

  /** How many samples the input so far amounts to, including those not yet passed on. */
  public long samplesIn() {
    return bytesIn / format.frameBytes() * Samples.RATE / format.sampleRate();
  }

  /** Takes any number of bytes; a split frame is completed by the next call. */
  public void write(byte[] pcm, int from, int length) {
    bytesIn += length;
    int at = from;
    while (at < from + length) {
      int taken = Math.min(from + length - at, block.length - blockBytes);
      System.arraycopy(pcm, at, block, blockBytes, taken);
      at += taken;
      blockBytes += taken;
      if (blockBytes == block.length) {
        convertBlock();
      }
    }
  }

  /** Passes on what the filters still hold. The converter cannot be used afterwards. */
  public void finish() {
    byte silence = (byte) (format.encoding() == PcmFormat.Encoding.U8 ? 128 : 0);
    while (samplesOut < samplesIn()) {
      Arrays.fill(block, blockBytes - blockBytes % format.frameBytes(), block.length, silence);
      convertBlock();
    }
  }

  private void convertBlock() {
    int count = block.length / format.frameBytes();
    if (mono.length == 0) {
      blockAsShorts.get(0, converted, 0, count);
    } else {
      downmix.mix(mono);
      if (decimator != null) {
        count = decimator.process(mono, count, mono);
      }
      if (interpolator != null) {
        count = interpolator.process(mono, count, mono);
      }
      for (int i = 0; i < count; i++) {
        converted[i] = Samples.clip(mono[i]);
      }
    }
    blockBytes = 0;
    count = (int) Math.min(count, samplesIn() - samplesOut);
    samplesOut += count;
    sink.accept(converted, count);
  }
}
