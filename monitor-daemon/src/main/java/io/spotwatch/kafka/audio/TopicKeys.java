package io.spotwatch.kafka.audio;

import io.spotwatch.source.AudioInput;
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

/** Which keys of a topic are channels, and their ports while this host serves them. */
final class TopicKeys {
  private static final Logger LOG = LoggerFactory.getLogger(TopicKeys.class);
  private static final int MAX_KEY_LENGTH = 200;

  /** A channel takes under 2 MB, and the library needs the rest of the heap. */
  private static final long MAX_CHANNELS = Runtime.getRuntime().maxMemory() / (2 << 20);

  private final Map<String, TopicInput> inputs;
  private final Function<String, AudioInput> opener;
  private final Map<String, AudioInput> ports = new HashMap<>();
  private boolean complained;

  TopicKeys(Map<String, TopicInput> inputs, Function<String, AudioInput> opener) {
    this.inputs = inputs;
    this.opener = opener;
  }

  /** The channel that a record's key means; null if it is not monitored. */
  @Nullable String channelOf(@Nullable String key) {
    if (key == null || key.isEmpty()) {
      // A topic with one channel needs no key, so that the simplest producer will do.
      return inputs.size() == 1 && !inputs.containsKey(TopicInput.EVERY_KEY)
          ? inputs.keySet().iterator().next()
          : null;
    }
    if (inputs.containsKey(key) || ports.containsKey(key)) {
      return key;
    }
    if (!inputs.containsKey(TopicInput.EVERY_KEY)) {
      return null;
    }
    if (ports.size() < MAX_CHANNELS
        && key.length() <= MAX_KEY_LENGTH
        && key.chars().noneMatch(Character::isISOControl)) {
      return key;
    }
    if (!complained) {
      complained = true;
      LOG.error(
          "Some keys are not monitored: an id is one line of at most {} characters, and this heap holds {} channels. Add a host or raise -Xmx.",
          MAX_KEY_LENGTH,
          MAX_CHANNELS);
    }
    return null;
  }

  TopicInput input(String channel) {
    return Objects.requireNonNull(inputs.getOrDefault(channel, inputs.get(TopicInput.EVERY_KEY)));
  }

  AudioInput port(String channel) {
    return ports.computeIfAbsent(channel, opener);
  }

  /** The channels that the configuration names. */
  Stream<String> named() {
    return inputs.keySet().stream().filter(id -> !id.equals(TopicInput.EVERY_KEY));
  }

  Collection<AudioInput> open() {
    return ports.values();
  }

  /** Releases the ports of all channels but those to keep. */
  void retain(Predicate<String> keep) {
    ports.values().stream().filter(port -> !keep.test(port.channel())).forEach(AudioInput::release);
    ports.keySet().removeIf(keep.negate());
  }
}
