/** What commands share: options, output, logging and signals. */
@NullMarked
package io.spotwatch.app.cli.support;

import org.jspecify.annotations.NullMarked;
