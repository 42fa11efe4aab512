package io.spotwatch.audit.cell;

import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** Remembers what cells meant, since a long sheet says the same few things over and over. */
public final class Memo<K, V> {
  private static final int MAX_ENTRIES = 10_000;

  private final Map<K, V> known = new HashMap<>();

  public V get(K key, Function<K, V> meaning) {
    if (known.size() > MAX_ENTRIES) {
      known.clear();
    }
    return known.computeIfAbsent(key, meaning);
  }
}
