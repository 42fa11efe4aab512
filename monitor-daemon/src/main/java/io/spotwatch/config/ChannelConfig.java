package io.spotwatch.config;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.kafka.audio.TopicInput;
import io.spotwatch.match.Profile;
import io.spotwatch.source.FileSettings;
import io.spotwatch.source.StreamSettings;
import org.jspecify.annotations.Nullable;

/** One entry under {@code channels}. */
public record ChannelConfig(String id, Profile profile, Origin origin) {
  public boolean isFromKafka() {
    return origin instanceof Topic;
  }

  /** Whether its audio is still there if it is read later. */
  public boolean canWait() {
    return origin instanceof Topic || origin instanceof Recording;
  }

  /** Where a channel's audio comes from. */
  public sealed interface Origin {}

  /** One side of a sound card, or its mix. */
  public record SoundCard(String device, InputSelector input, @Nullable Integer sampleRate)
      implements Origin {}

  /** A key of a PCM topic. */
  public record Topic(String name, TopicInput input) implements Origin {}

  /** A network stream. */
  public record Url(StreamSettings stream) implements Origin {}

  /** A recording. */
  public record Recording(FileSettings file) implements Origin {}
}
