package io.spotwatch.match;

/** What a template is, which decides how much may be heard on top of it. */
public enum TemplateKind {
  /** A commercial: its own loudest sounds, usually the voice, must be on air. */
  SPOT,
  /** Music that is looked for underneath speech. */
  MUSIC
}
