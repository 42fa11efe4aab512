/** Tells people of channels that fail, units that are missed, and storage that runs out. */
@NullMarked
package io.spotwatch.web.alert;

import org.jspecify.annotations.NullMarked;
