package org.wearaid.block;

/** The source of time, passed in so that tests and simulations can supply their own. */
public interface Clock {
  Clock SYSTEM =
      new Clock() {
        @Override
        public long nanoTime() {
          return System.nanoTime();
        }

        @Override
        public long epochMillis() {
          return System.currentTimeMillis();
        }
      };

  /** Never goes back; only differences have meaning. */
  long nanoTime();

  /** The date, which may jump. */
  long epochMillis();
}
