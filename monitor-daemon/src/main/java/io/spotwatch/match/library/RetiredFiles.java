package io.spotwatch.match.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The hidden folder .retired, which keeps what was retired or replaced, on a shelf for each time.
 */
record RetiredFiles(Path folder) {
  static final String RETIRED = ".retired";
  private static final String ROWS = ".rows.json";

  /**
   * A file on a shelf.
   *
   * @param cells its row of the manifest, by header; empty if that is not known
   */
  record Item(String id, String fileName, Map<String, String> cells) {}

  /** An ad's file first, and then those of its versions. */
  private record Rows(int version, List<Item> items) {}

  record Shelf(Path path, List<Item> items) {}

  /** Plans the move of an ad's files, each with its row. */
  void shelve(FolderEdit edit, Map<Library.Entry, Map<String, String>> rows) throws IOException {
    Path shelf = folder.resolve(RETIRED).resolve(Long.toString(System.currentTimeMillis()));
    while (Files.exists(shelf)) {
      shelf = shelf.resolveSibling(shelf.getFileName() + "+");
    }
    List<Item> items = new ArrayList<>();
    for (Map.Entry<Library.Entry, Map<String, String>> row : rows.entrySet()) {
      String name = String.valueOf(row.getKey().file().getFileName());
      String free =
          items.stream().map(Item::fileName).anyMatch(name::equals)
              ? items.size() + "-" + name
              : name;
      items.add(new Item(row.getKey().template().id(), free, row.getValue()));
      edit.move(row.getKey().file(), shelf.resolve(free));
    }
    edit.write(shelf.resolve(ROWS), Json.write(new Rows(1, items)).getBytes(UTF_8));
  }

  /** By id, the last shelf that each ad was put on. A file with no row goes by its name. */
  Map<String, Shelf> shelves() throws IOException {
    Map<String, Shelf> byId = new HashMap<>();
    for (Path shelf : list(folder.resolve(RETIRED))) {
      List<List<Item>> ads =
          Files.exists(shelf.resolve(ROWS))
              ? List.of(Json.read(Files.readString(shelf.resolve(ROWS)), Rows.class).items)
              : list(shelf).stream()
                  .map(
                      file ->
                          List.of(
                              new Item(
                                  Folders.stem(file),
                                  String.valueOf(file.getFileName()),
                                  Map.of())))
                  .toList();
      ads.stream()
          .filter(
              items -> items.stream().allMatch(item -> Files.exists(shelf.resolve(item.fileName))))
          .forEach(items -> byId.put(items.get(0).id, new Shelf(shelf, items)));
    }
    return byId;
  }

  private static List<Path> list(Path directory) throws IOException {
    if (!Files.isDirectory(directory)) {
      return List.of();
    }
    try (Stream<Path> entries = Files.list(directory)) {
      return entries.sorted().toList();
    }
  }
}
