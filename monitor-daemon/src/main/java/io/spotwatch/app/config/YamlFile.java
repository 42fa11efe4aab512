package io.spotwatch.app.config;

import com.fasterxml.jackson.core.JsonPointer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.TextFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.UnicodeReader;

/** A YAML file as a tree of texts, with its aliases resolved and the line of each key. */
final class YamlFile {
  private static final long MAX_BYTES = 2 << 20;
  private static final int MAX_VALUES = 500_000;
  private static final int MAX_DEPTH = 20;
  private static final Pattern REFERENCE =
      Pattern.compile("\\$(\\$?)\\{([A-Za-z_]\\w*)(?::-([^}\\n]*))?}");
  private static final Pattern MARKER = Pattern.compile("\uE000(\\d+)\uE001");

  private final List<String> references = new ArrayList<>();
  final Place top;
  final JsonNode tree;

  YamlFile(Path file) {
    top = new Place(file, new HashMap<>(), JsonPointer.empty());
    try {
      String text =
          IOUtils.toString(
              new UnicodeReader(new ByteArrayInputStream(TextFile.readBytes(file, MAX_BYTES))));
      // References are set aside, so that no character in them can be taken for YAML.
      text =
          REFERENCE
              .matcher(text)
              .replaceAll(
                  reference -> {
                    references.add(reference.group());
                    return "\uE000" + (references.size() - 1) + "\uE001";
                  });
      // Text pasted from a web page or a document is often indented with no-break spaces.
      text =
          Pattern.compile("(?m)^[ \u00A0]+")
              .matcher(text)
              .replaceAll(indent -> " ".repeat(indent.group().length()));
      LoaderOptions options = new LoaderOptions();
      options.setMergeOnCompose(true);
      options.setMaxAliasesForCollections(10_000);
      tree = treeOf(new Yaml(options).compose(new StringReader(text)), top, 0);
    } catch (MarkedYAMLException malformed) {
      // The parser's own message quotes the line, which may hold a password.
      String problem = String.valueOf(malformed.getProblem());
      throw new InputException(
          "%s:%s: this is not valid YAML (%s); %s"
              .formatted(
                  file,
                  malformed.getProblemMark() == null ? 1 : malformed.getProblemMark().getLine() + 1,
                  problem.replaceFirst("(alias|handle) .*", "$1"),
                  problem.contains("TAB")
                      ? "indent with spaces, not tabs"
                      : "check the indentation, and put quotes around a value with : # or *"),
          malformed);
    } catch (IOException | YAMLException malformed) {
      throw new InputException(
          file
              + ": this is not valid YAML ("
              + malformed.getMessage()
              + "); save it as plain text in UTF-8",
          malformed);
    }
  }

  /**
   * Puts the environment's values into a text.
   *
   * @throws InputException with no place, for a variable that is not set
   */
  static String expand(String text, Map<String, String> environment) {
    return REFERENCE
        .matcher(text)
        .replaceAll(
            reference -> {
              String name = reference.group(2);
              String value =
                  reference.group(1).isEmpty()
                      ? environment.getOrDefault(name, reference.group(3))
                      : reference.group().substring(1);
              if (value == null) {
                throw new InputException(
                    "the environment variable %s is not set; set it, or give a default like ${%1$s:-value}"
                        .formatted(name));
              }
              return java.util.regex.Matcher.quoteReplacement(value);
            });
  }

  private JsonNode treeOf(@Nullable Node node, Place place, int depth) {
    if (depth > MAX_DEPTH || top.lines().size() > MAX_VALUES) {
      throw place.error("its aliases make too many values, or refer to themselves; write them out");
    } else if (node instanceof MappingNode mapping) {
      ObjectNode object = JsonNodeFactory.instance.objectNode();
      for (NodeTuple entry : mapping.getValue()) {
        String key = entry.getKeyNode() instanceof ScalarNode scalar ? asWritten(scalar) : "";
        Place below = noted(place.at(key), entry.getKeyNode());
        if (object.replace(key, treeOf(entry.getValueNode(), below, depth + 1)) != null) {
          throw below.error(below.name() + " is given twice; remove one of them");
        }
      }
      return object;
    } else if (node instanceof SequenceNode sequence) {
      ArrayNode array = JsonNodeFactory.instance.arrayNode();
      sequence
          .getValue()
          .forEach(item -> array.add(treeOf(item, noted(place.at(array.size()), item), depth + 1)));
      return array;
    }
    return node instanceof ScalarNode scalar && !scalar.getTag().equals(Tag.NULL)
        ? TextNode.valueOf(asWritten(scalar))
        : NullNode.instance;
  }

  private static Place noted(Place place, Node node) {
    place.lines().put(place.pointer(), node.getStartMark().getLine() + 1);
    return place;
  }

  private String asWritten(ScalarNode node) {
    return MARKER
        .matcher(node.getValue())
        .replaceAll(
            marker ->
                java.util.regex.Matcher.quoteReplacement(
                    references.get(Integer.parseInt(marker.group(1)))));
  }
}
