/**
 * Files: reading them as people save them, writing them safely, and the exception for bad input.
 */
@NullMarked
package io.spotwatch.base.io;

import org.jspecify.annotations.NullMarked;
