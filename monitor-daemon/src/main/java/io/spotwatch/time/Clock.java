package io.spotwatch.time;

/** The two clocks that live audio is timed by. */
public interface Clock {
  Clock SYSTEM =
      new Clock() {
        @Override
        public long wallMicros() {
          return System.currentTimeMillis() * 1000;
        }

        @Override
        public long steadyMicros() {
          return System.nanoTime() / 1000;
        }
      };

  /** Since the epoch. It may be stepped. */
  long wallMicros();

  /** Since some fixed moment. It only moves forward. */
  long steadyMicros();
}
