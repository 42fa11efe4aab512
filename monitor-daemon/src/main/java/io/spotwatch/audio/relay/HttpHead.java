package io.spotwatch.audio.relay;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * The first line and the headers of a request or a response. It takes what radio servers send, such
 * as "ICY 200 OK", which the JDK's clients refuse.
 */
final class HttpHead {
  private static final int MAX_LINE_BYTES = 16 * 1024;
  private static final int MAX_HEADERS = 200;

  private String firstLine;
  private final List<String> headers = new ArrayList<>();

  HttpHead(String firstLine) {
    this.firstLine = firstLine;
  }

  static HttpHead read(InputStream in) throws IOException {
    HttpHead head = new HttpHead(readLine(in));
    for (String line = readLine(in); !line.isEmpty(); line = readLine(in)) {
      if (head.headers.size() == MAX_HEADERS) {
        throw new IOException("the server sent too many headers");
      }
      head.headers.add(line);
    }
    return head;
  }

  static String readLine(InputStream in) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = in.read(); next != '\n'; next = in.read()) {
      if (next < 0) {
        throw new EOFException("the server closed the connection");
      }
      if (line.length() == MAX_LINE_BYTES) {
        throw new IOException("the server does not speak HTTP");
      }
      line.append((char) next);
    }
    return line.toString().stripTrailing();
  }

  /** A word of the first line, counting from 0; empty if there is none. */
  String word(int index) {
    String[] words = firstLine.split(" +", -1);
    return index < words.length ? words[index] : "";
  }

  String firstLine() {
    return firstLine;
  }

  void setFirstLine(String line) {
    firstLine = line;
  }

  /** Empty if there is no such header. */
  String get(String name) {
    return headers.stream()
        .filter(line -> isNamed(line, name))
        .map(line -> line.substring(name.length() + 1).strip())
        .findFirst()
        .orElse("");
  }

  void set(String name, String value) {
    remove(name);
    headers.add(name + ": " + value);
  }

  void remove(String... names) {
    headers.removeIf(line -> Stream.of(names).anyMatch(name -> isNamed(line, name)));
  }

  void writeTo(OutputStream out) throws IOException {
    StringJoiner lines = new StringJoiner("\r\n", "", "\r\n\r\n").add(firstLine);
    headers.forEach(lines::add);
    out.write(lines.toString().getBytes(ISO_8859_1));
  }

  private static boolean isNamed(String line, String name) {
    return line.regionMatches(true, 0, name + ":", 0, name.length() + 1);
  }
}
