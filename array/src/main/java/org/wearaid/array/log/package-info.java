/** Appends commits to the streams, and makes them durable by flushes and checkpoints. */
@NullMarked
package org.wearaid.array.log;

import org.jspecify.annotations.NullMarked;
