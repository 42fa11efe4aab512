package io.spotwatch.app.cli.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.PatternLayoutEncoder;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.Encoder;
import ch.qos.logback.core.encoder.EncoderBase;
import ch.qos.logback.core.spi.ContextAwareBase;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.event.Json;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Sets up Logback in code, which starts faster than XML. Logback finds it as a service. */
public final class Logging extends ContextAwareBase implements Configurator {
  private static final String PATTERN =
      "%d{\"yyyy-MM-dd'T'HH:mm:ss.SSS'Z'\",UTC} %-5level [%X{channel:--}] %replace(%msg){'\\p{Cntrl}', ' '}%n";

  /** Libraries that narrate their start, or repeat every second what we report once. */
  private static final Map<String, String> QUIET =
      Map.ofEntries(
          Map.entry("org.apache.kafka", "OFF"),
          Map.entry("kafka", "ERROR"),
          // It logs an error when another process has tidied up first. A failure to load is thrown.
          Map.entry("org.sqlite.SQLiteJDBCLoader", "OFF"),
          Map.entry("state.change.logger", "OFF"),
          Map.entry("org.flywaydb", "OFF"),
          Map.entry("com.zaxxer.hikari", "OFF"),
          Map.entry("software.amazon.awssdk", "OFF"),
          Map.entry("org.apache.poi", "OFF"),
          Map.entry("io.javalin", "OFF"),
          Map.entry("io.micrometer", "ERROR"),
          Map.entry("org.eclipse.jetty", "ERROR"));

  @Override
  public ExecutionStatus configure(LoggerContext context) {
    String format = Objects.requireNonNullElse(System.getenv("SPOTWATCH_LOG_FORMAT"), "text");
    useEncoder(context, format.equals("json"));
    String level = Objects.requireNonNullElse(System.getenv("SPOTWATCH_LOG_LEVEL"), "INFO");
    context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(ch.qos.logback.classic.Level.WARN);
    context
        .getLogger("io.spotwatch")
        .setLevel(ch.qos.logback.classic.Level.toLevel(level, ch.qos.logback.classic.Level.INFO));
    if (!level.equalsIgnoreCase("debug")) {
      QUIET.forEach(
          (name, threshold) ->
              context.getLogger(name).setLevel(ch.qos.logback.classic.Level.toLevel(threshold)));
    }
    Logger log = context.getLogger(Logging.class);
    if (ch.qos.logback.classic.Level.toLevel(level, null) == null) {
      log.warn(
          "SPOTWATCH_LOG_LEVEL is \"{}\", so info is used; write debug, info, warn, error or off",
          level);
    }
    if (!format.matches("text|json")) {
      log.warn("SPOTWATCH_LOG_FORMAT is \"{}\", so text is used; write text or json", format);
    }
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  public static void useJson() {
    useEncoder((LoggerContext) LoggerFactory.getILoggerFactory(), true);
  }

  /**
   * For commands whose results say it all; null shows nothing. SPOTWATCH_LOG_LEVEL overrides it.
   */
  public static void showOnly(@Nullable Level level) {
    if (System.getenv("SPOTWATCH_LOG_LEVEL") == null) {
      ((LoggerContext) LoggerFactory.getILoggerFactory())
          .getLogger("io.spotwatch")
          .setLevel(ch.qos.logback.classic.Level.toLevel(level == null ? "OFF" : level.name()));
    }
  }

  private static void useEncoder(LoggerContext context, boolean json) {
    PatternLayoutEncoder text = new PatternLayoutEncoder();
    text.setPattern(PATTERN);
    text.setCharset(UTF_8);
    Encoder<ILoggingEvent> encoder = json ? new JsonLines() : text;
    encoder.setContext(context);
    encoder.start();
    ConsoleAppender<ILoggingEvent> appender = new ConsoleAppender<>();
    appender.setContext(context);
    appender.setTarget("System.err");
    appender.setEncoder(encoder);
    appender.start();
    context.getLogger(Logger.ROOT_LOGGER_NAME).detachAndStopAllAppenders();
    context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(appender);
  }

  private static final class JsonLines extends EncoderBase<ILoggingEvent> {
    private record Line(
        Instant time,
        String level,
        @Nullable String channel,
        String thread,
        String logger,
        String message,
        @Nullable String exception) {}

    @Override
    public byte[] encode(ILoggingEvent event) {
      String exception =
          event.getThrowableProxy() == null
              ? null
              : ThrowableProxyUtil.asString(event.getThrowableProxy());
      Line line =
          new Line(
              event.getInstant(),
              event.getLevel().toString(),
              event.getMDCPropertyMap().get(Threads.CHANNEL),
              event.getThreadName(),
              event.getLoggerName(),
              event.getFormattedMessage(),
              exception);
      return (Json.write(line) + "\n").getBytes(UTF_8);
    }

    @Override
    public byte[] headerBytes() {
      return new byte[0];
    }

    @Override
    public byte[] footerBytes() {
      return new byte[0];
    }
  }
}
