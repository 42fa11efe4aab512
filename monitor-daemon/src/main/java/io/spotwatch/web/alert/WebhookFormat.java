package io.spotwatch.web.alert;

import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * The body that a webhook's service takes. In each, names are shown as they are, never as markup.
 */
public enum WebhookFormat {
  JSON,
  SLACK,
  TEAMS,
  DISCORD,
  MATTERMOST;

  /** Discord refuses a longer message. */
  private static final int DISCORD_CHARACTERS = 2000;

  /** Within Mattermost's 16,383 characters, and at four bytes each within the 28 kB of Teams. */
  private static final int CHARACTERS = 5000;

  /** The service that an address shows; JSON if it shows none. */
  public static WebhookFormat of(URI url) {
    String host = "." + url.getHost().toLowerCase(Locale.ROOT);
    String path = Objects.requireNonNullElse(url.getPath(), "");
    if (host.matches("\\.hooks\\.slack(-gov)?\\.com")) {
      return SLACK;
    } else if (host.matches(".*\\.discord(app)?\\.com")) {
      return path.endsWith("/slack") ? SLACK : DISCORD;
    } else if (host.matches(
        ".*\\.(logic\\.azure\\.(com|us)|api\\.powerplatform\\.com|webhook\\.office\\.com)")) {
      return TEAMS;
    }
    // It is hosted anywhere, but its ids have this form.
    return path.matches(".*/hooks/[a-z0-9]{26}") ? MATTERMOST : JSON;
  }

  /** What is sent as JSON. */
  Object bodyOf(Alert alert) {
    return switch (this) {
      case JSON -> alert.withText(withEntities(alert.text()));
      case SLACK -> Map.of("text", withEntities(cut(alert.text(), CHARACTERS)), "mrkdwn", false);
      case TEAMS -> adaptiveCard(cut(alert.text(), CHARACTERS));
      case DISCORD ->
          Map.of(
              "content", asCode(alert.text(), DISCORD_CHARACTERS),
              "allowed_mentions", Map.of("parse", List.of()));
      case MATTERMOST -> Map.of("text", asCode(alert.text(), CHARACTERS));
    };
  }

  /** Slack takes what is between angle brackets for a link or a mention. */
  private static String withEntities(String text) {
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
  }

  /** In a block of code, Markdown and mentions are not read. */
  private static String asCode(String text, int maxCharacters) {
    String fences = "```\n\n```";
    // Mattermost turns <!channel> and <url|text> into its own markup even there.
    String inert = text.replace('`', '\'').replace("<", "<\u200B");
    return "```\n" + cut(inert, maxCharacters - fences.length()) + "\n```";
  }

  /** A TextRun, unlike a TextBlock, is not read as Markdown. */
  private static Object adaptiveCard(String text) {
    List<String> lines = text.lines().toList();
    List<Object> blocks =
        lines.stream()
            .limit(30)
            .<Object>map(
                line ->
                    Map.of(
                        "type",
                        "RichTextBlock",
                        "inlines",
                        List.of(
                            Map.of(
                                "type",
                                "TextRun",
                                "text",
                                line,
                                "weight",
                                line.equals(lines.get(0)) ? "bolder" : "default"))))
            .toList();
    Map<String, Object> card =
        Map.of(
            "$schema", "http://adaptivecards.io/schemas/adaptive-card.json",
            "type", "AdaptiveCard",
            "version", "1.2",
            "body", blocks);
    return Map.of(
        "type",
        "message",
        "attachments",
        List.of(Map.of("contentType", "application/vnd.microsoft.card.adaptive", "content", card)));
  }

  private static String cut(String text, int maxCharacters) {
    if (text.length() <= maxCharacters) {
      return text;
    }
    int end = maxCharacters - 1;
    return text.substring(0, Character.isLowSurrogate(text.charAt(end)) ? end - 1 : end) + "…";
  }
}
