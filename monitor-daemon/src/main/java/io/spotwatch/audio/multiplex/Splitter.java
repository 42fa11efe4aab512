package io.spotwatch.audio.multiplex;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Follows a transport stream's tables, and passes each packet to the programmes that it belongs to.
 * Used by one thread at a time.
 */
public final class Splitter {
  static final int PACKET_BYTES = 188;
  static final byte SYNC = 0x47;

  /** Recorders add a time to each packet, and some receivers leave the error correction on. */
  private static final int[] STRIDES = {PACKET_BYTES, 192, 204};

  private static final int SYNCS_IN_A_ROW = 4;
  private static final int RTP_HEADER_BYTES = 12;
  private static final int RTP_TYPE = 33;
  private static final int PIDS = 0x2000;
  private static final int MAX_PROGRAMMES = 500;

  /** Names are repeated at least every two seconds. */
  private static final long NAMES_MICROS = 3_000_000;

  /**
   * Some multiplexers take longer, and a channel must not be named one way today and another
   * tomorrow.
   */
  private static final long LATE_NAME_MICROS = 12_000_000;

  /** Where there is no clock, this many packets are taken to last as long. */
  private static final int UNCLOCKED_PACKETS = 50_000;

  private static final long LONGEST_STEP_MICROS = 3600_000_000L;

  private final Consumer<Programme> audible;
  private final Map<Integer, Programme> programmes = new TreeMap<>();
  private final @Nullable Sections[] tables = new Sections[PIDS];
  private final Programme[] @Nullable [] routes = new Programme[PIDS][];
  private final ByteBuffer window = ByteBuffer.allocate(128 * 1024);
  private boolean hasTables;
  private boolean isLookingAhead;
  private int stride;
  private long packets;
  private int clockPid = -1;
  private long clockMicros;
  private long clockedAtPacket;
  private long elapsedMicros;

  /** {@code audible} hears of each programme just before its first sound that is not scrambled. */
  public Splitter(Consumer<Programme> audible) {
    this.audible = audible;
    follow(0, this::takeList);
    follow(ServiceNames.DVB_PID, this::takeNames);
    follow(ServiceNames.ATSC_PID, this::takeNames);
  }

  /** Whether it has met the tables of a transport stream. */
  public boolean hasTables() {
    return hasTables;
  }

  /** It need not have been listed yet. */
  public Programme programme(int number) {
    return programmes.computeIfAbsent(number, Programme::new);
  }

  /** Those whose maps have come, by number. */
  public List<Programme> programmes() {
    return programmes.values().stream().filter(programme -> programme.map != null).toList();
  }

  /**
   * Whether the stream has gone on long enough since a programme's sound began for all names to
   * have come.
   */
  public boolean hasNamed(Programme programme) {
    return programme.isAudible()
        && (elapsedMicros - programme.soundBeganMicros
                > (programme.name.isEmpty() ? LATE_NAME_MICROS : NAMES_MICROS)
            || packets - clockedAtPacket > UNCLOCKED_PACKETS);
  }

  /** Its name in the service table, with its number if it has none or shares it. */
  public String nameOf(Programme programme) {
    boolean isShared =
        programmes.values().stream()
            .anyMatch(
                other ->
                    other.number() != programme.number()
                        && other.name.equalsIgnoreCase(programme.name));
    return programme.name.isEmpty()
        ? "program-" + programme.number()
        : isShared ? programme.name + "-" + programme.number() : programme.name;
  }

  /**
   * Reads only the tables in a recording's first bytes, so that nothing before those is lost when
   * the same are added.
   */
  public void lookAhead(byte[] head) {
    isLookingAhead = true;
    // A programme's map may come before the list that names it.
    for (int round = 0; round < 2; round++) {
      add(head, head.length);
      window.clear();
      stride = 0;
    }
    isLookingAhead = false;
  }

  /** Takes any number of bytes, and finds its way back after damage. */
  public void add(byte[] bytes, int length) {
    for (int at = 0; at < length; ) {
      int count = Math.min(length - at, window.remaining());
      window.put(bytes, at, count).flip();
      at += count;
      window.position(split(window.array(), window.limit())).compact();
    }
  }

  /** Returns how many bytes it is done with. */
  private int split(byte[] bytes, int end) {
    int at = 0;
    while (end - at >= (stride == 0 ? SYNCS_IN_A_ROW * STRIDES[STRIDES.length - 1] : stride)) {
      if (stride == 0) {
        stride = strideAt(bytes, at);
        at += stride == 0 ? 1 : 0;
      } else if (bytes[at] == SYNC) {
        take(bytes, at);
        at += stride;
      } else if (bytes[at] == (byte) 0x80 && (bytes[at + 1] & 0x7f) == RTP_TYPE) {
        at += RTP_HEADER_BYTES;
      } else {
        stride = 0;
      }
    }
    return at;
  }

  private static int strideAt(byte[] bytes, int at) {
    return bytes[at] != SYNC
        ? 0
        : IntStream.of(STRIDES)
            .filter(
                apart ->
                    IntStream.range(1, SYNCS_IN_A_ROW)
                        .allMatch(packet -> bytes[at + packet * apart] == SYNC))
            .findFirst()
            .orElse(0);
  }

  private void take(byte[] bytes, int at) {

    int pid = (bytes[at + 1] & 0x1F) << 8 | (bytes[at + 2] & 0xff);
    boolean isWhole = bytes[at + 1] >= 0;
    boolean beginsUnit = (bytes[at + 1] & 0x40) != 0;
    boolean isClear = bytes[at + 3] >= 0;
    int payload = at + 4 + ((bytes[at + 3] & 0x20) == 0 ? 0 : 1 + (bytes[at + 4] & 0xff));

    Sections table = tables[pid];
    if (table != null && isWhole && (bytes[at + 3] & 0x10) != 0 && payload < at + PACKET_BYTES) {
      table.add(bytes, payload, at + PACKET_BYTES, beginsUnit);
    }
    if (isLookingAhead) {
      return;
    }
    packets++;
    if (isWhole && payload >= at + 12 && (bytes[at + 5] & 0x10) != 0) {
      tick(pid, Integer.toUnsignedLong(ByteBuffer.wrap(bytes).getInt(at + 6)) * 200 / 9);
    }
    Programme[] route = routes[pid];
    for (int i = 0; route != null && i < route.length; i++) {
      Programme programme = route[i];
      if (beginsUnit
          && isWhole
          && !programme.isAudible()
          && Objects.requireNonNull(programme.map).soundPids().contains(pid)) {
        programme.isScrambled = !isClear;
        if (isClear) {
          programme.soundBeganMicros = Math.max(0, elapsedMicros);
          audible.accept(programme);
        }
      }
      programme.send(bytes, at);
    }
  }

  /**
   * Time goes by one programme's clock, for as long as that runs. A damaged value is undone by the
   * next.
   */
  private void tick(int pid, long micros) {
    if (pid == clockPid) {
      elapsedMicros +=
          Math.abs(micros - clockMicros) < LONGEST_STEP_MICROS ? micros - clockMicros : 0;
    } else if (clockPid >= 0 && packets - clockedAtPacket < UNCLOCKED_PACKETS / 10) {
      return;
    }
    clockPid = pid;
    clockMicros = micros;
    clockedAtPacket = packets;
  }

  private void follow(int pid, Consumer<ByteBuffer> reader) {
    tables[pid] =
        tables[pid] != null
            ? tables[pid]
            : new Sections(
                section -> {
                  try {
                    reader.accept(section);
                  } catch (IndexOutOfBoundsException malformed) {
                    // Its lengths contradict each other, so it says nothing.
                  }
                });
  }

  private void takeList(ByteBuffer section) {
    for (int at = 8;
        section.get(0) == 0 && at + 4 <= section.limit() - Sections.CHECKSUM_BYTES;
        at += 4) {
      int pid = section.getShort(at + 2) & (PIDS - 1);
      if (section.getShort(at) != 0) {
        follow(pid, map -> takeMap(pid, map));
      }
    }
  }

  private void takeMap(int pid, ByteBuffer section) {
    if (section.get(0) == ProgrammeMap.TABLE
        && programmes.size() < MAX_PROGRAMMES
        && programme(section.getShort(3) & 0xffff).takeMap(pid, section)) {
      hasTables = true;
      Arrays.fill(routes, null);
      programmes().stream()
          .flatMap(
              programme ->
                  Objects.requireNonNull(programme.map).pids().stream()
                      .map(own -> Map.entry(own, programme)))
          .collect(
              Collectors.groupingBy(
                  Map.Entry::getKey, Collectors.mapping(Map.Entry::getValue, Collectors.toList())))
          .forEach((own, users) -> routes[own] = users.toArray(Programme[]::new));
    }
  }

  private void takeNames(ByteBuffer section) {
    if (programmes.size() < MAX_PROGRAMMES) {
      ServiceNames.in(section).forEach((number, name) -> programme(number).name = name);
    }
  }
}
