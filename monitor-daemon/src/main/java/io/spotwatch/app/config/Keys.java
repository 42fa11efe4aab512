package io.spotwatch.app.config;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.jspecify.annotations.Nullable;

/** What a section's record may say of itself and of its keys. */
final class Keys {
  private Keys() {}

  /**
   * A record that stands for a section. If it is written with nothing under it, it has no key set.
   */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.TYPE)
  @interface Section {
    /** Whether it is null where it is not written at all. */
    boolean isOptional() default false;

    /** Whether its first key may be given alone: "file: a.wav" for "file: {path: a.wav}". */
    boolean hasShortForm() default false;
  }

  /** The least and the most of a number or a duration, as users write them. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.PARAMETER)
  @interface Between {
    String[] value();
  }

  /** The pattern of a text, and the same in words. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.PARAMETER)
  @interface Form {
    String pattern();

    String inWords();
  }

  /** A value that no message may quote. */
  @Retention(RetentionPolicy.RUNTIME)
  @Target(ElementType.PARAMETER)
  @interface Secret {}

  static <T> T or(@Nullable T given, T usual) {
    return given == null ? usual : given;
  }
}
