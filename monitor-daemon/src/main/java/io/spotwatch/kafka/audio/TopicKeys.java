package io.spotwatch.kafka.audio;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.ingest.AudioInput;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which keys of a topic are channels, and their inputs while this host serves them. */
public final class TopicKeys {
  private static final Logger LOG = LoggerFactory.getLogger(TopicKeys.class);
  private static final int MAX_KEY_LENGTH = 200;

  /** A channel takes under 2 MB, and the library needs the rest of the heap. */
  private static final long MAX_CHANNELS = Runtime.getRuntime().maxMemory() / (2 << 20);

  private final Map<String, TopicInput> layouts;
  private final Function<String, AudioInput> opener;
  private final Map<String, AudioInput> inputs = new HashMap<>();
  private final Counter ignored;
  private boolean complained;

  /**
   * Creates the set.
   *
   * @param layouts by channel id, or {@link TopicInput#EVERY_KEY}
   * @param opener adds a channel to the monitor when this host comes to serve it
   */
  public TopicKeys(
      Map<String, TopicInput> layouts, Function<String, AudioInput> opener, MeterRegistry meters) {
    ignored =
        Counter.builder("spotwatch.records.ignored")
            .description("PCM records with no key, or with one that cannot be monitored")
            .register(meters);
    this.layouts = layouts;
    this.opener = opener;
  }

  /** The channel that a record's key means; null if it is not monitored. */
  @Nullable String channelOf(@Nullable String key) {
    if (key == null || key.isEmpty()) {
      // A topic with one channel needs no key, so that the simplest producer will do.
      return layouts.size() == 1 && !layouts.containsKey(TopicInput.EVERY_KEY)
          ? layouts.keySet().iterator().next()
          : ignore("they have no key; give each its channel's id as the key");
    }
    if (layouts.containsKey(key) || inputs.containsKey(key)) {
      return key;
    }
    if (!layouts.containsKey(TopicInput.EVERY_KEY)) {
      return null;
    }
    if (inputs.size() < MAX_CHANNELS
        && key.length() <= MAX_KEY_LENGTH
        && key.chars().noneMatch(Character::isISOControl)) {
      return key;
    }
    return ignore(
        "a channel's id is one line of at most "
            + MAX_KEY_LENGTH
            + " characters, and this heap holds "
            + MAX_CHANNELS
            + " channels; add a host or raise -Xmx");
  }

  private @Nullable String ignore(String why) {
    ignored.increment();
    if (!complained) {
      complained = true;
      LOG.error("Some records are not monitored: {}", why);
    }
    return null;
  }

  TopicInput layout(String channel) {
    return Objects.requireNonNull(layouts.getOrDefault(channel, layouts.get(TopicInput.EVERY_KEY)));
  }

  AudioInput input(String channel) {
    return inputs.computeIfAbsent(channel, opener);
  }

  /** The channels that the configuration names. */
  Stream<String> named() {
    return layouts.keySet().stream().filter(id -> !id.equals(TopicInput.EVERY_KEY));
  }

  Collection<AudioInput> open() {
    return inputs.values();
  }

  /** Releases the inputs of all channels but those to keep. */
  void retain(Predicate<String> keep) {
    inputs.values().stream()
        .filter(input -> !keep.test(input.channel()))
        .forEach(AudioInput::release);
    inputs.keySet().removeIf(keep.negate());
  }
}
