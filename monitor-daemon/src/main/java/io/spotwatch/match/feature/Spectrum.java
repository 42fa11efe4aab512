package io.spotwatch.match.feature;

import io.spotwatch.audio.Decimator;
import io.spotwatch.audio.Samples;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The power spectrum of a stream, up to 4 kHz, every 20 ms. Frame {@code f} is centred on sample
 * {@code f * HOP_SAMPLES}, however the samples were split between calls. Used by one thread.
 */
public final class Spectrum {
  public static final int HOP_SAMPLES = 320;
  public static final double FRAMES_PER_SECOND = Samples.RATE / (double) HOP_SAMPLES;

  /** How far past its centre a frame reaches: half a window, and the decimator's filter. */
  public static final int LOOK_AHEAD_SAMPLES = 536;

  private static final int SIZE = FrameTransform.SIZE;
  private static final int HOP = FrameTransform.HOP;

  /** Audio costs least in pieces of this size, whose frames fill the transform's tables. */
  public static final int BLOCK_SAMPLES = 4 * FrameTransform.MAX_FRAMES * HOP_SAMPLES;

  /**
   * A thousand channels take turns on a few threads, whose working space then stays in the cache.
   */
  private static final ThreadLocal<Deque<Workspace>> IDLE =
      ThreadLocal.withInitial(ArrayDeque::new);

  private static final class Workspace {
    final Frame frame = new Frame();
    final float[] block = new float[BLOCK_SAMPLES / 2 + 1];
    final float[] pending = new float[SIZE + BLOCK_SAMPLES / 2 + HOP];
  }

  /** Receives each frame. */
  @FunctionalInterface
  public interface Sink {
    void accept(Frame frame);
  }

  private final Sink sink;
  private final Decimator decimator =
      new Decimator(2, 3400.0 / Samples.RATE, 4600.0 / Samples.RATE, 54, BLOCK_SAMPLES);

  /** The decimated samples from the start of the next frame on. */
  private final float[] tail = new float[SIZE];

  private int held = SIZE / 2;

  public Spectrum(Sink sink) {
    this.sink = sink;
  }

  /** Analyses a whole clip as if silence surrounded it, and yields at least {@code frames}. */
  public static void analyse(short[] clip, int frames, Sink sink) {
    Spectrum spectrum = new Spectrum(sink);
    spectrum.accept(clip, clip.length);
    int missing = Math.max(0, frames * HOP_SAMPLES + LOOK_AHEAD_SAMPLES - clip.length);
    spectrum.accept(new short[missing], missing);
  }

  public void accept(short[] samples, int count) {
    accept(samples, 0, count);
  }

  public void accept(short[] samples, int first, int end) {
    // The sink may use another spectrum, which then needs a workspace of its own.
    Deque<Workspace> idle = IDLE.get();
    Workspace space = idle.isEmpty() ? new Workspace() : idle.pop();
    for (int from = first; from < end; from += BLOCK_SAMPLES) {
      int produced =
          decimator.process(samples, from, Math.min(BLOCK_SAMPLES, end - from), space.block);
      System.arraycopy(tail, 0, space.pending, 0, held);
      System.arraycopy(space.block, 0, space.pending, held, produced);
      int frames = Math.max(0, held + produced - SIZE + HOP) / HOP;
      held += produced - frames * HOP;
      System.arraycopy(space.pending, frames * HOP, tail, 0, held);
      for (int done = 0; done < frames; done += FrameTransform.MAX_FRAMES) {
        int batch = Math.min(FrameTransform.MAX_FRAMES, frames - done);
        space.frame.forEach(space.pending, done * HOP, batch, sink);
      }
    }
    idle.push(space);
  }
}
