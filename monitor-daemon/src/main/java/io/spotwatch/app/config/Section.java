package io.spotwatch.app.config;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Secrets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/** A mapping of the configuration file whose keys are all known. Errors name the file and line. */
final class Section {
  private final YamlFile file;
  private final String prefix;
  private final @Nullable Node node;
  private final Map<String, Node> values = new LinkedHashMap<>();

  /** An empty {@code keys} admits any key. */
  Section(YamlFile file, String name, @Nullable Node node, List<String> keys) {
    this.file = file;
    this.node = node;
    prefix = name.isEmpty() ? "" : name + ".";
    if (isAbsent(node)) {
      return;
    }
    if (!(node instanceof MappingNode mapping)) {
      throw file.error(
          node,
          (name.isEmpty() ? "the file" : name)
              + " must hold keys with values, like \""
              + (keys.isEmpty() ? "key" : keys.get(0))
              + ": ...\"");
    }
    for (NodeTuple entry : mapping.getValue()) {
      String key = entry.getKeyNode() instanceof ScalarNode scalar ? file.text(scalar) : "";
      if (!keys.isEmpty() && !keys.contains(key)) {
        throw file.error(
            entry.getKeyNode(),
            "unknown key \""
                + prefix
                + Secrets.redact(key)
                + "\"; did you mean \""
                + nearest(key, keys)
                + "\"? The keys here are "
                + String.join(", ", keys));
      }
      if (values.put(key, entry.getValueNode()) != null) {
        throw file.error(entry.getKeyNode(), prefix + key + " is given twice; remove one of them");
      }
    }
  }

  /** Whether the key is written at all, even with nothing after it. */
  boolean has(String key) {
    return values.containsKey(key);
  }

  Set<String> keys() {
    return values.keySet();
  }

  Section section(String key, String... keys) {
    return new Section(file, prefix + key, values.get(key), List.of(keys));
  }

  /** A section whose first key may be given alone: "file: a.wav" for "file: {path: a.wav}". */
  Section sectionOrValue(String key, String... keys) {
    if (values.get(key) instanceof ScalarNode value && !isAbsent(value)) {
      Section section = new Section(file, prefix + key, null, List.of(keys));
      section.values.put(keys[0], value);
      return section;
    }
    return section(key, keys);
  }

  List<Section> list(String key, String... keys) {
    Node value = values.get(key);
    if (isAbsent(value)) {
      return List.of();
    }
    if (!(value instanceof SequenceNode sequence)) {
      throw file.error(value, prefix + key + " must be a list; begin each entry with \"- \"");
    }
    return sequence.getValue().stream()
        .map(item -> new Section(file, prefix + key, item, List.of(keys)))
        .toList();
  }

  <T> @Nullable T optional(String key, Function<String, T> parser) {
    Node value = values.get(key);
    if (isAbsent(value)) {
      return null;
    }
    if (!(value instanceof ScalarNode scalar)) {
      throw file.error(
          value,
          prefix + key + " must be a single value; put quotes around it if it begins with [ or {");
    }
    try {
      return parser.apply(file.text(scalar));
    } catch (IllegalArgumentException wrong) {
      boolean secret =
          key.matches("token|secret|smtp")
              || prefix.endsWith("webhook.")
              || (key.equals("url") && !scalar.getValue().contains("://"));
      throw file.error(
          value,
          prefix
              + key
              + (secret ? " must be " : " is " + file.quote(scalar) + ", but must be ")
              + wrong.getMessage());
    }
  }

  <T> T get(String key, Function<String, T> parser, T fallback) {
    return Objects.requireNonNullElse(optional(key, parser), fallback);
  }

  <T> T required(String key, Function<String, T> parser, String remedy) {
    T value = optional(key, parser);
    if (value == null) {
      throw error(key, prefix + key + " is missing; " + remedy);
    }
    return value;
  }

  /** A single value, or a list of them. */
  List<String> texts(String key) {
    if (values.get(key) instanceof SequenceNode sequence
        && sequence.getValue().stream().allMatch(ScalarNode.class::isInstance)) {
      return sequence.getValue().stream().map(item -> file.text((ScalarNode) item)).toList();
    }
    return get(key, List::of, List.of());
  }

  /** A single value or a list, each of which is parsed. */
  <T> List<T> each(String key, Function<String, T> parser) {
    List<T> parsed = new ArrayList<>();
    for (String text : texts(key)) {
      try {
        parsed.add(parser.apply(text));
      } catch (IllegalArgumentException wrong) {
        throw error(
            key,
            prefix
                + key
                + " has "
                + Messages.quote(text)
                + ", which must be "
                + wrong.getMessage());
      }
    }
    return parsed;
  }

  /** Parses a path, which starts at the configuration file's folder unless it is absolute. */
  Path path(String text) {
    if (text.isBlank() || text.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("a path");
    }
    String expanded =
        text.startsWith("~/") ? System.getProperty("user.home") + text.substring(1) : text;
    return file.path().toAbsolutePath().resolveSibling(expanded).normalize();
  }

  /** An error at a key's line, or at the section's if the key is absent. */
  InputException error(String key, String problem) {
    return file.error(
        values.containsKey(key) ? values.get(key) : prefix.isEmpty() ? null : node, problem);
  }

  static String nearest(String key, Collection<String> keys) {
    String wanted = key.toLowerCase(Locale.ROOT);
    return Collections.min(
        keys,
        Comparator.comparingInt(
            known -> {
              String lower = known.toLowerCase(Locale.ROOT);
              // A shortened or lengthened name, like "pad" or "templatesDir", is a near miss too.
              return LevenshteinDistance.getDefaultInstance().apply(wanted, lower)
                  / (lower.contains(wanted) || wanted.startsWith(lower) ? 2 : 1);
            }));
  }

  private static boolean isAbsent(@Nullable Node node) {
    return node == null || node.getTag().equals(Tag.NULL);
  }
}
