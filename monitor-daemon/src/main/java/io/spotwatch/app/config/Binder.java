package io.spotwatch.app.config;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.ContextualDeserializer;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ingest.logger.NamePattern;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.RecordComponent;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds a tree of texts to the sections' records. Errors name the key, its line and the remedy. */
final class Binder {
  private final Place top;
  private final UnaryOperator<String> expand;
  private final JsonMapper mapper;

  /** {@code expand} is applied to each value before it is parsed. */
  Binder(Place top, UnaryOperator<String> expand) {
    this.top = top;
    this.expand = expand;
    SimpleModule module = new SimpleModule();
    module.setDeserializerModifier(
        new BeanDeserializerModifier() {
          @Override
          public JsonDeserializer<?> modifyDeserializer(
              DeserializationConfig config, BeanDescription type, JsonDeserializer<?> usual) {
            Class<?> bound = type.getBeanClass();
            return bound.isAnnotationPresent(Keys.Section.class) ? new SectionReader(usual) : usual;
          }

          @Override
          public JsonDeserializer<?> modifyEnumDeserializer(
              DeserializationConfig config,
              JavaType type,
              BeanDescription unused,
              JsonDeserializer<?> usual) {
            return new ValueReader<>(
                Values.oneOf(List.of(type.getRawClass().getEnumConstants())), null);
          }
        });
    add(module, String.class, text -> text);
    add(module, Integer.class, Values.integer(0, Integer.MAX_VALUE));
    add(module, Values.Program.class, Values::program);
    add(module, Boolean.class, Values::bool);
    add(module, Duration.class, Values::duration);
    add(module, Values.Size.class, Values::size);
    add(module, LocalTime.class, text -> LocalTime.MIDNIGHT.plus(Values.timeOfDay(text)));
    add(module, ZoneId.class, Values::zone);
    add(module, Dates.Stamp.class, Values::stamp);
    add(module, Charset.class, Values::codePage);
    add(module, InputSelector.class, Values::input);
    add(module, NamePattern.class, NamePattern::parse);
    add(module, Path.class, this::path);
    mapper =
        JsonMapper.builder()
            .addModule(module)
            .enable(DeserializationFeature.ACCEPT_SINGLE_VALUE_AS_ARRAY)
            .withConfigOverride(
                List.class,
                list ->
                    list.setSetterInfo(JsonSetter.Value.forValueNulls(Nulls.AS_EMPTY, Nulls.FAIL)))
            .withConfigOverride(
                Map.class,
                map ->
                    map.setSetterInfo(JsonSetter.Value.forValueNulls(Nulls.AS_EMPTY, Nulls.SKIP)))
            .build();
  }

  <T> T bind(JsonNode tree, Class<T> type) {
    try {
      return mapper.readerFor(type).readValue(tree);
    } catch (JsonMappingException wrong) {
      Place place = top;
      for (JsonMappingException.Reference step : wrong.getPath()) {
        place =
            step.getFieldName() == null
                ? place.entry(step.getIndex())
                : place.at(step.getFieldName());
      }
      throw place.error(explain(wrong, place.pointer().matches() ? "the file" : place.name()));
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
  }

  private static String explain(JsonMappingException wrong, String name) {
    if (wrong instanceof UnrecognizedPropertyException unknown) {
      List<String> keys =
          Stream.of(unknown.getReferringClass().getRecordComponents())
              .map(RecordComponent::getName)
              .toList();
      return "unknown key \"%s\"; did you mean \"%s\"? The keys here are %s"
          .formatted(
              Secrets.redact(name),
              Nearest.to(unknown.getPropertyName(), keys).orElseThrow(),
              String.join(", ", keys));
    } else if (wrong.getCause() instanceof InputException explained) {
      return String.valueOf(explained.getMessage());
    }
    return name
        + (wrong.getCause() instanceof IllegalArgumentException value
            ? value.getMessage()
            : " must hold keys with values, like \"key: ...\"");
  }

  /** A path starts at the configuration file's folder, unless it is absolute. */
  private Path path(String text) {
    if (text.isBlank() || text.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("a path");
    }
    String expanded =
        text.startsWith("~/") ? System.getProperty("user.home") + text.substring(1) : text;
    return Objects.requireNonNullElse(top.file(), Path.of(""))
        .toAbsolutePath()
        .resolveSibling(expanded)
        .normalize();
  }

  private <T> void add(SimpleModule module, Class<T> type, Function<String, T> parser) {
    module.addDeserializer(type, new ValueReader<>(parser, null));
  }

  /** Parses a single value, and holds it to what its key's annotations say. */
  private final class ValueReader<T> extends JsonDeserializer<T> implements ContextualDeserializer {
    private final Function<String, T> parser;
    private final @Nullable BeanProperty key;

    ValueReader(Function<String, T> parser, @Nullable BeanProperty key) {
      this.parser = parser;
      this.key = key;
    }

    @Override
    public JsonDeserializer<?> createContextual(
        DeserializationContext context, @Nullable BeanProperty property) {
      Keys.Between range = property == null ? null : property.getAnnotation(Keys.Between.class);
      Keys.Form form = property == null ? null : property.getAnnotation(Keys.Form.class);
      Function<String, ?> checked =
          form != null
              ? Values.matching(form.pattern(), form.inWords())
              : range != null ? Values.between(range.value()[0], range.value()[1]) : parser;
      return new ValueReader<>(checked, property);
    }

    @Override
    public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
      if (!in.currentToken().isScalarValue()) {
        throw new IllegalArgumentException(
            " must be a single value; put quotes around it if it begins with [ or {");
      }
      try {
        return parser.apply(expand.apply(in.getText()));
      } catch (IllegalArgumentException wrong) {
        boolean isSecret = key != null && key.getAnnotation(Keys.Secret.class) != null;
        throw new IllegalArgumentException(
            (isSecret ? "" : " is \"" + Secrets.redact(in.getText()) + "\", but")
                + " must be "
                + wrong.getMessage(),
            wrong);
      }
    }
  }

  /** Reads a section in its short form, or with nothing under it. */
  private static final class SectionReader extends DelegatingDeserializer {
    private final Keys.Section section;

    SectionReader(JsonDeserializer<?> usual) {
      super(usual);
      section = handledType().getAnnotation(Keys.Section.class);
    }

    @Override
    protected JsonDeserializer<?> newDelegatingInstance(JsonDeserializer<?> usual) {
      return new SectionReader(usual);
    }

    @Override
    public Object deserialize(JsonParser in, DeserializationContext context) throws IOException {
      return section.hasShortForm() && in.currentToken().isScalarValue()
          ? context.readTreeAsValue(
              context
                  .getNodeFactory()
                  .objectNode()
                  .put(handledType().getRecordComponents()[0].getName(), in.getText()),
              handledType())
          : super.deserialize(in, context);
    }

    @Override
    public Object getNullValue(DeserializationContext context) {
      try {
        return context.readTreeAsValue(context.getNodeFactory().objectNode(), handledType());
      } catch (IOException impossible) {
        throw new UncheckedIOException(impossible);
      }
    }

    @Override
    public @Nullable Object getAbsentValue(DeserializationContext context) {
      return section.isOptional() ? null : getNullValue(context);
    }
  }
}
