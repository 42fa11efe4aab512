package io.spotwatch.audit.table;

import io.spotwatch.base.sheet.Sheet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * The dayparts that a sheet defines for itself, like "AM Drive = M-F 6-10a". They beat the
 * configured ones.
 */
public final class Legend {
  private static final Pattern NAME =
      Pattern.compile("(?:^|[,;.:\\n|] ?)(\\p{L}[\\p{L} ]{0,30}?) ?= ?");
  private static final int MAX_LENGTH = 2000;

  private final Map<String, String> meanings = new HashMap<>();

  /** Learns the definitions in some text, and returns whether there were any. */
  public boolean learn(String text, ReadingContext context) {
    List<MatchResult> names =
        text.length() > MAX_LENGTH || !text.contains("=")
            ? List.of()
            : NAME.matcher(text).results().toList();
    int learnt = 0;
    for (int index = 0; index < names.size(); index++) {
      String meaning =
          text.substring(
                  names.get(index).end(),
                  index + 1 < names.size() ? names.get(index + 1).start() : text.length())
              .strip();
      if (Shape.WINDOW.fits(meaning, context)) {
        meanings.put(Sheet.normalise(names.get(index).group(1)), meaning);
        learnt++;
      }
    }
    return learnt > 0 && learnt == names.size();
  }

  /** What a name stands for; any other text stays as it is. */
  public String expand(String text) {
    return meanings.getOrDefault(Sheet.normalise(text), text);
  }
}
