package io.spotwatch.app.config;

import com.fasterxml.jackson.core.JsonPointer;
import io.spotwatch.base.io.InputException;
import java.nio.file.Path;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A section or a key of the configuration, for errors that name its line.
 *
 * @param file null for keys that come from a form
 */
record Place(@Nullable Path file, Map<JsonPointer, Integer> lines, JsonPointer pointer) {
  Place at(Object keyOrIndex) {
    return new Place(file, lines, pointer.appendProperty(keyOrIndex.toString()));
  }

  /** A single entry may stand for its list. */
  Place entry(int index) {
    return at(index).isWritten() ? at(index) : this;
  }

  /** Like "channels.file.path". */
  String name() {
    return pointer.toString().replaceAll("/\\d+(?=/|$)|^/", "").replace('/', '.');
  }

  boolean isWritten() {
    return lines.containsKey(pointer);
  }

  /** An error at its line, or if it is not written, at its section's. */
  InputException error(String problem) {
    if (pointer.matches()) {
      return new InputException(file == null ? problem : file + ": " + problem);
    }
    return file != null && isWritten()
        ? new InputException(file + ":" + lines.get(pointer) + ": " + problem)
        : new Place(file, lines, pointer.head()).error(problem);
  }

  /** Parses its value, by a parser that throws what it expects. */
  <T> T check(Supplier<T> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException wrong) {
      throw error(name() + " must be " + wrong.getMessage());
    }
  }

  <T> T require(@Nullable T value, String remedy) {
    if (value == null) {
      throw error(name() + " is missing; " + remedy);
    }
    return value;
  }
}
