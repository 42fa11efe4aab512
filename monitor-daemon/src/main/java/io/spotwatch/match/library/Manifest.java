package io.spotwatch.match.library;

import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.TextFile;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.sheet.Formulas;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.match.Flight;
import io.spotwatch.match.TemplateKind;
import java.nio.file.Path;
import java.text.Normalizer;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The optional templates.csv: what each file is called and who it is for.
 *
 * @param faults cells that could not be understood; their rows stand without them
 * @param notes what was guessed or not used
 */
record Manifest(List<Line> lines, List<String> faults, List<String> notes) {
  static final String FILE_NAME = "templates.csv";
  static final Manifest EMPTY = new Manifest(List.of(), List.of(), List.of());
  static final long MAX_BYTES = 16 << 20;
  static final int MAX_ID_LENGTH = 200;

  static final Sheet.Columns COLUMNS =
      new Sheet.Columns(
          Map.ofEntries(
              Map.entry(
                  "file", List.of("file name", "path", "file path", "audio file", "media file")),
              Map.entry(
                  "id",
                  List.of(
                      "template id",
                      "isci",
                      "isci code",
                      "ad-id",
                      "isci/ad-id",
                      "ad-id/isci",
                      "spot id",
                      "copy id",
                      "creative id",
                      "clock number",
                      "key number")),
              Map.entry(
                  "advertiser", List.of("advertiser name", "client", "client name", "sponsor")),
              Map.entry("campaign", List.of("campaign name")),
              Map.entry(
                  "title",
                  List.of(
                      "spot title", "ad title", "creative title", "commercial title", "spot name")),
              Map.entry("kind", List.of()),
              Map.entry(Ad.ALIASES, List.of()),
              Map.entry(Ad.VERSION_OF, List.of()),
              Map.entry(
                  "activeFrom",
                  List.of(
                      "start date",
                      "flight start",
                      "first air date",
                      "valid from",
                      "from date",
                      "start")),
              Map.entry(
                  "activeTo",
                  List.of(
                      "active until",
                      "end date",
                      "flight end",
                      "last air date",
                      "stop date",
                      "kill date",
                      "expiry date",
                      "valid to",
                      "valid until",
                      "to date",
                      "end")),
              Map.entry("channels", List.of("stations", "station", "channel", "call letters")),
              Map.entry("trimStart", List.of("trim start (s)", "trim start seconds")),
              Map.entry("trimEnd", List.of("trim end (s)", "trim end seconds"))));

  /** The headers whose cells do not go to the metadata as they stand. */
  private static final Set<String> OWN_HEADERS =
      Stream.concat(
              COLUMNS.aliases().keySet().stream(),
              Stream.of(
                  "file name",
                  "path",
                  "template id",
                  "active until",
                  "trim start (s)",
                  "trim start seconds",
                  "trim end (s)",
                  "trim end seconds"))
          .map(Sheet::normalise)
          .collect(Collectors.toUnmodifiableSet());

  private static final List<String> DESCRIPTIVE =
      List.of("advertiser", "campaign", "title", Ad.ALIASES, Ad.VERSION_OF);

  /**
   * One row.
   *
   * @param file the row's file, or its id if it names no file
   * @param id empty to use the file's name
   * @param trim null if one was written that could not be read
   */
  record Line(
      Sheet.Row row,
      String file,
      String id,
      @Nullable TemplateKind kind,
      Map<String, String> metadata,
      Flight flight,
      @Nullable Trim trim) {}

  static Manifest read(Path file, Conventions conventions) {
    List<String> guesses = new ArrayList<>();
    Sheet sheet =
        sheet(
            file.toString(),
            TextFile.readBytes(file, MAX_BYTES),
            conventions,
            guess -> guesses.add(file + ": " + guess));
    // A failed save leaves an empty file, and accepting that would change every id.
    if (sheet.headers().isEmpty()) {
      return new Manifest(
          List.of(), List.of(file + ": the file is empty; save it again, or delete it"), List.of());
    }
    Manifest manifest = of(sheet, conventions);
    return new Manifest(
        manifest.lines,
        manifest.faults,
        Stream.concat(guesses.stream(), ManifestLeftovers.notes(sheet)).toList());
  }

  static Sheet sheet(String name, byte[] content, Conventions conventions) {
    return sheet(name, content, conventions, guess -> {});
  }

  private static Sheet sheet(
      String name, byte[] content, Conventions conventions, Consumer<String> guesses) {
    Sheet sheet = Sheet.ofText(name, content, conventions.codePage(), COLUMNS, guesses);
    if (!sheet.headers().isEmpty()
        && !sheet.columns().containsKey("file")
        && !sheet.columns().containsKey("id")) {
      throw new InputException(
          name
              + ": there is no \"file\" or \"id\" column; start with a header row such as file,id,advertiser");
    }
    return sheet;
  }

  static Manifest of(Sheet sheet, Conventions conventions) {
    Dates dates =
        Dates.among(sheet.values("activeFrom", "activeTo"), conventions.dateOrder(), "dateOrder");
    List<Line> lines = new ArrayList<>();
    List<String> faults = new ArrayList<>(ManifestLeftovers.faults(sheet));
    Map<String, Line> seen = new HashMap<>();
    for (Sheet.Row row : sheet.rows()) {
      Cells cells = new Cells(sheet, row, faults);
      String id = Objects.requireNonNullElse(cells.read("id", Manifest::id), "");
      String file = sheet.value(row, "file").isEmpty() ? id : sheet.value(row, "file");
      Flight.Edge from =
          cells.read(
              "activeFrom", text -> FlightCells.parse(text, false, dates, conventions.zone()));
      Flight.Edge until =
          cells.read("activeTo", text -> FlightCells.parse(text, true, dates, conventions.zone()));
      ZoneId anyZone = conventions.displayZone();
      if (from != null
          && until != null
          && !Objects.requireNonNull(from.on(anyZone)).isBefore(until.on(anyZone))) {
        faults.add(
            sheet.where(row, "activeTo")
                + ": the period ends before it begins; correct one of the dates");
        from = null;
        until = null;
      }
      Set<String> channels =
          Objects.requireNonNullElse(cells.read("channels", Manifest::channels), Set.of());
      Line line =
          new Line(
              row,
              file,
              id,
              cells.read("kind", Manifest::kind),
              metadata(sheet, row),
              new Flight(from, until, channels, Map.of()),
              trim(cells));
      Line earlier = file.isEmpty() ? null : seen.putIfAbsent(key(file), line);
      if (earlier != null && !earlier.row.cells().equals(row.cells())) {
        faults.add(
            sheet.where(row, "file")
                + ": \""
                + file
                + "\" is also in row "
                + earlier.row.number()
                + "; keep one of the rows");
      } else if (earlier == null && !file.isEmpty()) {
        lines.add(line);
      }
    }
    return new Manifest(lines, faults, List.of());
  }

  /** What is wrong with its flights on these channels. */
  Stream<String> problemsOn(KnownChannels channels, String name) {
    return lines.stream()
        .flatMap(
            line ->
                channels
                    .problemsWith(line.flight)
                    .map(problem -> name + ", row " + line.row.number() + ": " + problem));
  }

  /** The form in which names are compared: Windows and macOS spell paths their own way. */
  static String key(String name) {
    return Normalizer.normalize(name, Normalizer.Form.NFC)
        .replace('\\', '/')
        .replaceFirst("^\\./", "");
  }

  /**
   * The row of each file that has one. A row names a file by its path, its name or its name less
   * the extension, as written or else in any case, and goes only to the files that it names best.
   */
  Map<Path, Line> pair(Path folder, Collection<Path> files) {
    List<Function<Path, String>> namings =
        List.of(
            file -> folder.relativize(file).toString(),
            file -> String.valueOf(file.getFileName()),
            Folders::stem);
    Map<Path, Line> paired = new HashMap<>();
    for (UnaryOperator<String> form :
        List.<UnaryOperator<String>>of(Manifest::key, name -> key(name).toLowerCase(Locale.ROOT))) {
      for (Function<Path, String> naming : namings) {
        Set<Integer> taken =
            paired.values().stream().map(line -> line.row.number()).collect(Collectors.toSet());
        Map<String, Line> free = new HashMap<>();
        lines.stream()
            .filter(line -> !taken.contains(line.row.number()))
            .forEach(line -> free.putIfAbsent(form.apply(line.file), line));
        files.forEach(
            file -> paired.computeIfAbsent(file, any -> free.get(form.apply(naming.apply(file)))));
      }
    }
    return paired;
  }

  private static @Nullable Trim trim(Cells cells) {
    int faults = cells.faults.size();
    Trim trim =
        new Trim(
            cells.read("trimStart", Trim::parseSeconds), cells.read("trimEnd", Trim::parseSeconds));
    return cells.faults.size() == faults ? trim : null;
  }

  private static String id(String text) {
    if (text.length() > MAX_ID_LENGTH || text.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          "an id is one line of at most " + MAX_ID_LENGTH + " characters; shorten it");
    }
    return text;
  }

  private static TemplateKind kind(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "spot" -> TemplateKind.SPOT;
      case "music" -> TemplateKind.MUSIC;
      default ->
          throw new IllegalArgumentException("\"" + text + "\" is not a kind; write spot or music");
    };
  }

  /** Ids may hold spaces, so an item with spaces counts both whole and as a list of its own. */
  private static Set<String> channels(String text) {
    if (text.equals("*") || text.equalsIgnoreCase("all")) {
      return Set.of();
    }
    return Stream.of("\\s*[,;|\\n]\\s*", "[,;|\\s]+")
        .flatMap(separator -> Pattern.compile(separator).splitAsStream(text))
        .filter(id -> !id.isEmpty())
        .collect(Collectors.toUnmodifiableSet());
  }

  private static Map<String, String> metadata(Sheet sheet, Sheet.Row row) {
    Map<String, String> metadata = new LinkedHashMap<>();
    // A name pasted from macOS may hold its accents apart, and would be another advertiser.
    DESCRIPTIVE.forEach(
        column ->
            metadata.put(
                column, Normalizer.normalize(sheet.value(row, column), Normalizer.Form.NFC)));
    for (int position = 0; position < sheet.headers().size(); position++) {
      // Consumers may know an agency's column by its header, so it stays in the metadata though it
      // is understood.
      boolean isOwn =
          sheet.columns().containsValue(position)
              && OWN_HEADERS.contains(Sheet.normalise(sheet.headers().get(position)));
      if (!isOwn && !sheet.headers().get(position).isEmpty()) {
        metadata.putIfAbsent(sheet.headers().get(position), Formulas.unescape(row.cell(position)));
      }
    }
    metadata.values().removeIf(String::isEmpty);
    return Collections.unmodifiableMap(metadata);
  }

  private record Cells(Sheet sheet, Sheet.Row row, List<String> faults) {
    <T> @Nullable T read(String column, Function<String, T> parser) {
      String text = sheet.value(row, column);
      try {
        return text.isEmpty() ? null : parser.apply(text);
      } catch (IllegalArgumentException fault) {
        faults.add(sheet.where(row, column) + ": " + fault.getMessage());
        return null;
      }
    }
  }
}
