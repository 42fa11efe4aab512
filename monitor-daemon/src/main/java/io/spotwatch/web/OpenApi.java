package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.victools.jsonschema.generator.CustomDefinition;
import com.github.victools.jsonschema.generator.FieldScope;
import com.github.victools.jsonschema.generator.Option;
import com.github.victools.jsonschema.generator.OptionPreset;
import com.github.victools.jsonschema.generator.SchemaBuilder;
import com.github.victools.jsonschema.generator.SchemaGenerator;
import com.github.victools.jsonschema.generator.SchemaGeneratorConfigBuilder;
import com.github.victools.jsonschema.generator.SchemaVersion;
import com.github.victools.jsonschema.module.jackson.JacksonModule;
import io.javalin.http.HandlerType;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes the OpenAPI document from the routes and their records. */
final class OpenApi {
  private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

  private final SchemaBuilder schemas;

  private OpenApi() {
    SchemaGeneratorConfigBuilder config =
        new SchemaGeneratorConfigBuilder(SchemaVersion.DRAFT_2020_12, OptionPreset.PLAIN_JSON)
            .with(new JacksonModule())
            .with(
                Option.DEFINITIONS_FOR_ALL_OBJECTS,
                Option.MAP_VALUES_AS_ADDITIONAL_PROPERTIES,
                Option.PLAIN_DEFINITION_KEYS);
    config
        .forFields()
        .withNullableCheck(field -> !field.isFakeContainerItemScope() && isWrittenAsNull(field))
        .withRequiredCheck(
            field ->
                isWrittenAsNull(field)
                    || !field
                        .getRawMember()
                        .getAnnotatedType()
                        .isAnnotationPresent(Nullable.class));
    config
        .forTypesInGeneral()
        .withCustomDefinitionProvider(
            (type, context) ->
                type.getErasedType().isEnum()
                    ? new CustomDefinition(choices(type.getErasedType()), true)
                    : null);
    schemas = new SchemaGenerator(config.build()).buildMultipleSchemaDefinitions();
  }

  static JsonNode of(List<Route> routes) {
    OpenApi api = new OpenApi();
    ObjectNode document = NODES.objectNode().put("openapi", "3.1.0");
    document
        .putObject("info")
        .put("title", "Spotwatch")
        .put("version", "1")
        .put(
            "description",
            "What aired, its proof, the library of ads, and orders. A token is needed once there is any, or if http.hosts is set. Each operation's x-role is the least role that may use it; \"client\" is a viewer who is limited to some advertisers.");
    document.putArray("security").add(NODES.objectNode()).addObject().putArray("token");
    routes.forEach(
        route ->
            api.describe(
                route,
                document
                    .withObjectProperty("paths")
                    .withObjectProperty(route.path)
                    .putObject(route.method.name().toLowerCase(Locale.ROOT))));
    document
        .withObject("/components/securitySchemes/token")
        .put("type", "http")
        .put("scheme", "bearer");
    document
        .withObjectProperty("components")
        .set("schemas", api.schemas.collectDefinitions("components/schemas"));
    return document;
  }

  private void describe(Route route, ObjectNode operation) {
    operation
        .put("operationId", route.id)
        .put("summary", route.summary)
        .put(
            "x-role",
            route.audience == Audience.CLIENTS
                ? "client"
                : route.audience.leastRole(route.method.equals(HandlerType.GET)).toString());
    ArrayNode parameters = operation.putArray("parameters");
    if (route.path.contains("{id}")) {
      parameters
          .addObject()
          .put("name", "id")
          .put("in", "path")
          .put("required", true)
          .set("schema", typed("string"));
    }
    for (Parameter<?> parameter : route.query) {
      parameters
          .addObject()
          .put("name", parameter.name())
          .put("in", "query")
          .put("description", parameter.description())
          .set("schema", schemas.createSchemaReference(parameter.type()));
    }
    if (route.bodyType != null) {
      content(operation.putObject("requestBody"), "application/json", body(route.bodyType));
    } else if (route.uploadType != null) {
      ObjectNode form = body(route.uploadType);
      form.withObjectProperty("properties").set("file", bytes());
      form.withArrayProperty("required").add("file");
      content(
          operation.putObject("requestBody").put("required", true), "multipart/form-data", form);
      content(operation.withObjectProperty("requestBody"), "application/octet-stream", bytes());
    }
    describeAnswer(
        route,
        operation
            .withObject("/responses")
            .putObject("" + route.status)
            .put("description", "The answer."));
    content(
        operation
            .withObject("/responses/default")
            .put("description", "The request was refused or failed."),
        "application/json",
        schemas.createSchemaReference(Problems.Problem.class));
  }

  private void describeAnswer(Route route, ObjectNode answer) {
    switch (route.form) {
      case JSON ->
          content(
              answer,
              "application/json",
              route.answerType == JsonNode.class
                  ? typed("object")
                  : schemas.createSchemaReference(route.answerType));
      case PAGE ->
          content(
              answer,
              "application/json",
              schemas.createSchemaReference(Page.class, route.answerType));
      case PICTURE ->
          Stream.of(Evidence.JPEG, Evidence.MP4)
              .forEach(
                  type ->
                      content(
                          answer.put(
                              "description",
                              "The file, or with 206, the range that was asked for."),
                          type,
                          bytes()));
      case AUDIO ->
          content(
              answer.put("description", "The audio, or with 206, the range that was asked for."),
              "audio/*",
              bytes());
      case EVENTS -> content(answer, "text/event-stream", typed("string"));
      case DOCUMENT -> {
        answer.put(
            "description",
            "Tables, as the manual describes them. In JSON, each is a list of rows. The header Spotwatch-Notes counts the notes.");
        for (DocumentFormat format : DocumentFormat.values()) {
          content(
              answer,
              format.mediaType.replaceFirst(";.*", ""),
              format == DocumentFormat.JSON
                  ? typed("object")
                      .set("additionalProperties", typed("array").set("items", typed("object")))
                  : bytes());
        }
      }
      case NOTHING -> {}
    }
  }

  private ObjectNode body(Class<?> type) {
    ObjectNode schema = typed("object");
    Bodies.keysOf(type)
        .forEach(key -> schema.withObjectProperty("properties").set(key, typed("string")));
    for (RecordComponent part : type.getRecordComponents()) {
      if (part.getType() != Map.class) {
        schema
            .withObjectProperty("properties")
            .set(part.getName(), schemas.createSchemaReference(part.getGenericType()));
      }
      if (Bodies.isRequired(part)) {
        schema.withArrayProperty("required").add(part.getName());
      }
    }
    return schema;
  }

  private static boolean isWrittenAsNull(FieldScope field) {
    return field.getAnnotationConsideringFieldAndGetter(JsonInclude.class) != null;
  }

  /** A constant that does not say how it is written is in lower case. */
  private static ObjectNode choices(Class<?> type) {
    ObjectNode schema = typed("string");
    Stream.of(type.getEnumConstants())
        .map(choice -> Json.read(Json.write(choice), String.class))
        .forEach(
            name ->
                schema
                    .withArrayProperty("enum")
                    .add(name.matches("[A-Z]+") ? name.toLowerCase(Locale.ROOT) : name));
    return schema;
  }

  private static void content(ObjectNode message, String mediaType, JsonNode schema) {
    message.withObjectProperty("content").putObject(mediaType).set("schema", schema);
  }

  private static ObjectNode typed(String type) {
    return NODES.objectNode().put("type", type);
  }

  private static ObjectNode bytes() {
    return typed("string").put("format", "binary");
  }
}
