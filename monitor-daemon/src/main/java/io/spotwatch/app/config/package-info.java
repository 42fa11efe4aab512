/** The configuration file. Nothing outside this package knows about YAML. */
@NullMarked
package io.spotwatch.app.config;

import org.jspecify.annotations.NullMarked;
