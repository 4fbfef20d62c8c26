package org.wearaid.array.repair;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.array.clean.Move;
import org.wearaid.array.map.Segment;
import org.wearaid.array.stripe.ReadVerdict;

/**
 * What a repair asks of the rest of the engine when rewriting cells is not enough. Each is called
 * under the loop's lock, and returns what tells when it has been done.
 */
public interface Remedies {
  /**
   * Moves pages of a data segment elsewhere: those given, or with null all. The result says why any
   * were left behind.
   */
  CompletableFuture<ReadVerdict> move(Segment segment, @Nullable List<Move> pages);

  /** Takes a checkpoint after which recovery needs nothing that the segment holds now. */
  BooleanSupplier leaveBehind(Segment segment);

  /** Shows that the members are still there, or finds out that they are not. */
  BooleanSupplier probe();

  /** Makes durable all that has been written. */
  BooleanSupplier flush();
}
