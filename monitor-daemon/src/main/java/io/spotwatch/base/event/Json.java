package io.spotwatch.base.event;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoField;
import org.apache.commons.io.IOUtils;

/** The one JSON dialect: UTC times with milliseconds, and nothing written for what is absent. */
public final class Json {
  private static final ObjectMapper MAPPER =
      JsonMapper.builder()
          .addModule(
              new SimpleModule()
                  .addSerializer(Instant.class, new TimeWriter())
                  .addDeserializer(Instant.class, new TimeReader()))
          .defaultPropertyInclusion(
              JsonInclude.Value.construct(JsonInclude.Include.NON_NULL, JsonInclude.Include.ALWAYS))
          // Later releases may add fields, and this one must still read their events.
          .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
          .build();

  private Json() {}

  public static String write(Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  /**
   * Reads a value.
   *
   * @throws IllegalArgumentException if the text is not JSON of that shape
   */
  public static <T> T read(String json, Class<T> type) {
    try {
      T value = MAPPER.readValue(json, type);
      if (value == null) {
        throw new IllegalArgumentException("the JSON is null");
      }
      return value;
    } catch (JsonProcessingException malformed) {
      throw new IllegalArgumentException(malformed.getOriginalMessage(), malformed);
    }
  }

  /** Reads a file that is built into the product. */
  public static <T> T readResource(String name, Class<T> type) {
    try {
      return read(IOUtils.resourceToString(name, StandardCharsets.UTF_8), type);
    } catch (IOException missing) {
      throw new UncheckedIOException(missing);
    }
  }

  /** A writer of many values in a row, which neither flushes nor closes {@code out}. */
  public static JsonGenerator generator(Writer out) {
    try {
      return MAPPER
          .createGenerator(out)
          .disable(JsonGenerator.Feature.FLUSH_PASSED_TO_STREAM)
          .setRootValueSeparator(null);
    } catch (IOException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  public static String time(Instant time) {
    LocalDateTime utc = LocalDateTime.ofInstant(time, ZoneOffset.UTC);
    String millis = Integer.toString(1000 + utc.get(ChronoField.MILLI_OF_SECOND));
    return toSecond(utc, 'T') + '.' + millis.substring(1) + 'Z';
  }

  /** A date and time. Reports write millions, and a DateTimeFormatter takes five times as long. */
  public static String toSecond(LocalDateTime time, char separator) {
    String clock = time.toLocalTime().withNano(0).toString();
    return time.toLocalDate().toString() + separator + clock + (time.getSecond() == 0 ? ":00" : "");
  }

  /** Rounds to three decimals: milliseconds, where the number is seconds. */
  public static double round(double number) {
    return Math.round(number * 1000) / 1000.0;
  }

  private static final class TimeWriter extends JsonSerializer<Instant> {
    @Override
    public void serialize(Instant time, JsonGenerator out, SerializerProvider provider)
        throws IOException {
      out.writeString(time(time));
    }
  }

  private static final class TimeReader extends JsonDeserializer<Instant> {
    @Override
    public Instant deserialize(JsonParser in, DeserializationContext context) throws IOException {
      return Instant.parse(in.getValueAsString());
    }
  }
}
