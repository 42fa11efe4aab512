/** Tables as text, CSV, JSON, xlsx and HTML. */
@NullMarked
package io.spotwatch.audit.report.format;

import org.jspecify.annotations.NullMarked;
