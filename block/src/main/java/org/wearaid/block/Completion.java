package org.wearaid.block;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Receives the outcome of one request. It must not block or throw; it may start new requests. */
@FunctionalInterface
public interface Completion {
  /** Called once, with null for success. */
  void complete(@Nullable IOException failure);
}
