package io.spotwatch.audit.order;

import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.concurrent.Allowance;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A revised sheet beside the lines that it replaces.
 *
 * @param lines the new ones, each with the key of the old one that it carries on from
 * @param dropped the old ones that none carries on from, with those that earlier revisions dropped
 */
public record Revision(
    List<OrderLine> lines, List<OrderLine> dropped, List<Difference> differences) {
  /** {@code change} is "added", "removed" or "changed". */
  public record Difference(String change, OrderLine line, String details) {}

  /** Ways of knowing a line again, the surest first. Rows move, so a row's number is no name. */
  private static final List<Function<OrderLine, List<Object>>> IDENTITIES =
      List.of(
          line -> List.of(terms(line), givenName(line)),
          Revision::terms,
          line -> List.of(line.channel(), line.creativeIds(), line.windows(), givenName(line)),
          line -> List.of(line.channel(), line.creativeIds(), line.windows()),
          line -> givenName(line).isEmpty() ? List.of() : List.of(line.channel(), givenName(line)),
          line -> List.of(line.channel(), line.bought()),
          line -> List.of(line.channel(), line.windows(), line.schedule()));

  /**
   * Pairs the lines.
   *
   * @param dropped by earlier revisions, which this one may bring back
   * @param mayCarryOn whether a new line can be an old one at all
   * @param number counts the revisions from 1, and keeps a new line's key from any that an old one
   *     had
   */
  public static Revision of(
      List<OrderLine> before,
      List<OrderLine> dropped,
      List<OrderLine> after,
      BiPredicate<OrderLine, OrderLine> mayCarryOn,
      int number) {
    List<OrderLine> left =
        Stream.concat(before.stream(), dropped.stream())
            .collect(Collectors.toCollection(ArrayList::new));
    Map<Integer, OrderLine> predecessors = new HashMap<>();
    for (Function<OrderLine, List<Object>> identity : IDENTITIES) {
      Map<List<Object>, Deque<OrderLine>> byIdentity =
          left.stream()
              .collect(Collectors.groupingBy(identity, Collectors.toCollection(ArrayDeque::new)));
      byIdentity.remove(List.of());
      for (int at = 0; at < after.size() && !byIdentity.isEmpty(); at++) {
        Allowance.checkpoint();
        Deque<OrderLine> alike =
            predecessors.containsKey(at) ? null : byIdentity.get(identity.apply(after.get(at)));
        if (alike != null && !alike.isEmpty() && mayCarryOn.test(alike.element(), after.get(at))) {
          predecessors.put(at, alike.pop());
        }
      }
      Set<String> taken =
          predecessors.values().stream().map(OrderLine::key).collect(Collectors.toSet());
      left.removeIf(line -> taken.contains(line.key()));
    }
    Set<String> current = before.stream().map(OrderLine::key).collect(Collectors.toSet());
    List<OrderLine> lines = new ArrayList<>();
    List<Difference> differences = new ArrayList<>();
    for (int at = 0; at < after.size(); at++) {
      OrderLine old = predecessors.get(at);
      OrderLine line = after.get(at);
      lines.add(line.withKey(old != null ? old.key() : line.key() + " r" + number));
      if (old == null || !current.contains(old.key())) {
        differences.add(new Difference("added", line, describe(line)));
      } else if (!terms(old).equals(terms(line))) {
        differences.add(new Difference("changed", line, changes(old, line)));
      }
    }
    left.stream()
        .filter(line -> current.contains(line.key()))
        .forEach(line -> differences.add(new Difference("removed", line, describe(line))));
    return new Revision(lines, left, differences);
  }

  private static List<Object> terms(OrderLine line) {
    return Arrays.asList(
        line.channel(),
        line.creatives(),
        Optional.ofNullable(line.advertiser()),
        Optional.ofNullable(line.length()),
        line.schedule(),
        line.windows(),
        line.bounds(),
        line.zone(),
        line.separation(),
        Optional.ofNullable(line.valueOf(1000)));
  }

  private static String givenName(OrderLine line) {
    return line.lineForClient().matches("(tab \\d+, )?row \\d+.*") ? "" : line.line();
  }

  private static String describe(OrderLine line) {
    return "%s, %s to %s, %s"
        .formatted(
            line.bought(),
            line.schedule().startDate(),
            line.schedule().endDate(),
            line.schedule().describeCounts());
  }

  private static String changes(OrderLine before, OrderLine after) {
    Columns<OrderLine> shown =
        OrderPreview.lineColumns().add("separationMinutes", line -> line.separation().toMinutes());
    List<@Nullable Object> old = shown.of(before);
    List<@Nullable Object> now = shown.of(after);
    String changes =
        IntStream.range(1, old.size())
            .filter(at -> !Objects.equals(old.get(at), now.get(at)))
            .mapToObj(
                at ->
                    "%s: %s → %s"
                        .formatted(
                            Table.title(shown.headers().get(at)),
                            Objects.toString(old.get(at), "none"),
                            Objects.toString(now.get(at), "none")))
            .collect(Collectors.joining("; "));
    return changes.isEmpty() ? "its days or times" : changes;
  }
}
