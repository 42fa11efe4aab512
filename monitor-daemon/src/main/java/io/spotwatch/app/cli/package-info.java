/** The commands. Results go to standard output; logs and progress go to standard error. */
@NullMarked
package io.spotwatch.app.cli;

import org.jspecify.annotations.NullMarked;
