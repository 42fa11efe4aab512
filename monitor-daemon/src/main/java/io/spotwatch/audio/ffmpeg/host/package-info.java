/**
 * The codec host: a child process that runs the bundled ffmpeg libraries, with a thread for each
 * job. Nothing here is loaded by the daemon itself.
 */
@NullMarked
package io.spotwatch.audio.ffmpeg.host;

import org.jspecify.annotations.NullMarked;
