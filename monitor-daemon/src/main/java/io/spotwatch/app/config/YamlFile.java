package io.spotwatch.app.config;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.io.TextFile;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.Tag;

/** A YAML file as nodes that know their lines, with its references to environment variables. */
final class YamlFile {
  private static final long MAX_BYTES = 2 << 20;
  private static final Pattern REFERENCE =
      Pattern.compile("(\\$?)\\$\\{([A-Za-z_]\\w*)(?::-([^}\\n]*))?}");
  private static final Pattern MARKER = Pattern.compile("\uE000(\\d+)\uE001");

  private final Path path;
  private final Map<String, String> environment;
  private final List<MatchResult> references = new ArrayList<>();
  private final @Nullable Node root;
  private final boolean isFile;

  /**
   * Keys with plain values that come from no file, and in which nothing refers to the environment.
   */
  YamlFile(Map<String, String> keys) {
    path = Path.of("");
    environment = Map.of();
    isFile = false;
    Function<String, Node> scalar =
        text -> new ScalarNode(Tag.STR, text, null, null, DumperOptions.ScalarStyle.PLAIN);
    root =
        new MappingNode(
            Tag.MAP,
            keys.entrySet().stream()
                .map(key -> new NodeTuple(scalar.apply(key.getKey()), scalar.apply(key.getValue())))
                .toList(),
            DumperOptions.FlowStyle.AUTO);
  }

  YamlFile(Path path, Map<String, String> environment) {
    isFile = true;
    this.path = path;
    this.environment = environment;
    String text = TextFile.decode(TextFile.readBytes(path, MAX_BYTES), null);
    // The values are put in after parsing, so that no character in a password can be taken for
    // YAML.
    text =
        REFERENCE
            .matcher(text)
            .replaceAll(
                reference -> {
                  references.add(((java.util.regex.Matcher) reference).toMatchResult());
                  return "\uE000" + (references.size() - 1) + "\uE001";
                });
    // Text pasted from a web page or a document is often indented with no-break spaces.
    text =
        Pattern.compile("^[ \u00A0]+", Pattern.MULTILINE)
            .matcher(text)
            .replaceAll(indent -> " ".repeat(indent.group().length()));
    try {
      LoaderOptions options = new LoaderOptions();
      options.setMergeOnCompose(true);
      options.setMaxAliasesForCollections(10_000);
      root = new Yaml(options).compose(new StringReader(text));
    } catch (MarkedYAMLException malformed) {
      // The parser's own message quotes the line, which may hold a password.
      String problem = String.valueOf(malformed.getProblem());
      String remedy =
          problem.contains("TAB")
              ? "indent with spaces, not tabs"
              : "check the indentation, and put quotes around a value with : # or *";
      int line = malformed.getProblemMark() == null ? 1 : malformed.getProblemMark().getLine() + 1;
      throw new InputException(
          path
              + ":"
              + line
              + ": this is not valid YAML ("
              + problem.replaceFirst("(alias|handle) .*", "$1")
              + "); "
              + remedy,
          malformed);
    } catch (YAMLException malformed) {
      throw new InputException(
          path + ": this is not valid YAML (" + malformed.getMessage() + "); save it as plain text",
          malformed);
    }
  }

  Path path() {
    return path;
  }

  @Nullable Node root() {
    return root;
  }

  /** A scalar's text, with the environment's values put in. */
  String text(ScalarNode node) {
    return expand(
        node,
        reference -> {
          if (!reference.group(1).isEmpty()) {
            return reference.group().substring(1);
          }
          String value = environment.getOrDefault(reference.group(2), reference.group(3));
          if (value == null) {
            throw error(
                node,
                "the environment variable "
                    + reference.group(2)
                    + " is not set; set it, or give a default like ${"
                    + reference.group(2)
                    + ":-value}");
          }
          return value;
        });
  }

  /** A scalar as it is written, less any credentials, for messages. */
  String quote(ScalarNode node) {
    return "\"" + Secrets.redact(expand(node, MatchResult::group)) + "\"";
  }

  InputException error(@Nullable Node at, String problem) {
    return new InputException(
        !isFile
            ? problem
            : path + (at == null ? "" : ":" + (at.getStartMark().getLine() + 1)) + ": " + problem);
  }

  private String expand(ScalarNode node, Function<MatchResult, String> value) {
    return !isFile
        ? node.getValue()
        : MARKER
            .matcher(node.getValue())
            .replaceAll(
                marker ->
                    java.util.regex.Matcher.quoteReplacement(
                        value.apply(references.get(Integer.parseInt(marker.group(1))))));
  }
}
