/**
 * Files: reading them as people save them, writing them safely, and the error that bad input earns.
 */
@NullMarked
package io.spotwatch.io;

import org.jspecify.annotations.NullMarked;
