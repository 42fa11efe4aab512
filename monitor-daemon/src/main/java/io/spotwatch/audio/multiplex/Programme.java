package io.spotwatch.audio.multiplex;

import io.spotwatch.base.io.Messages;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/** One programme of a multiplex, as far as its tables and packets have shown it. */
public final class Programme {
  private static final int PAYLOAD_BYTES = Splitter.PACKET_BYTES - 4;

  private final int number;
  private final List<ByteQueue> listeners = new CopyOnWriteArrayList<>();
  private final Map<Integer, Integer> counters = new HashMap<>();
  @Nullable ProgrammeMap map;
  String name = "";
  boolean isScrambled;
  long soundBeganMicros = -1;
  private int mapPid;
  private ByteBuffer mapSection = ByteBuffer.allocate(0);

  Programme(int number) {
    this.number = number;
  }

  public int number() {
    return number;
  }

  /** Whether sound has come that is not scrambled. */
  public boolean isAudible() {
    return soundBeganMicros >= 0;
  }

  /** How far into the multiplex that was. */
  public long soundBeganMicros() {
    return soundBeganMicros;
  }

  public boolean isScrambled() {
    return isScrambled && !isAudible();
  }

  /** Like: programme 4 ("News"). */
  @Override
  public String toString() {
    return "programme " + number + (name.isEmpty() ? "" : " (" + Messages.quote(name) + ")");
  }

  /** Has a queue given a transport stream of this programme alone, from now on. */
  public void sendTo(ByteQueue queue) {
    listeners.removeIf(ByteQueue::isClosed);
    listeners.add(queue);
    sendTables();
  }

  void send(byte[] packet, int at) {
    for (ByteQueue queue : listeners) {
      queue.add(packet, at, Splitter.PACKET_BYTES);
    }
  }

  /** Returns whether it differs from the last. */
  boolean takeMap(int pid, ByteBuffer section) {
    boolean isNew = !mapSection.equals(section);
    map = isNew ? ProgrammeMap.of(section) : map;
    mapPid = pid;
    mapSection = section;
    sendTables();
    return isNew;
  }

  /** A decoder would wait for the maps of any other programmes that it was told of. */
  private void sendTables() {
    if (map != null && !listeners.isEmpty()) {
      ByteBuffer only =
          ByteBuffer.allocate(16)
              .put(
                  new byte[] {0, (byte) 0xB0, 13, 0, 1, (byte) (0xC1 | (mapPid & 0x1F) << 1), 0, 0})
              .putShort((short) number)
              .putShort((short) (0xE000 | mapPid));
      sendSection(0, only.putInt(Sections.checksum(only.array(), only.position())).flip());
      sendSection(mapPid, mapSection);
    }
  }

  private void sendSection(int pid, ByteBuffer section) {
    ByteBuffer payload =
        ByteBuffer.allocate(1 + section.limit()).put((byte) 0).put(section.duplicate());
    for (int at = 0; at < payload.limit(); at += PAYLOAD_BYTES) {
      byte[] packet = new byte[Splitter.PACKET_BYTES];
      Arrays.fill(packet, (byte) -1);
      ByteBuffer.wrap(packet)
          .put(Splitter.SYNC)
          .putShort((short) ((at == 0 ? 0x4000 : 0) | pid))
          .put((byte) (0x10 | (counters.merge(pid, 1, Integer::sum) & 0xF)))
          .put(payload.array(), at, Math.min(PAYLOAD_BYTES, payload.limit() - at));
      send(packet, 0);
    }
  }
}
