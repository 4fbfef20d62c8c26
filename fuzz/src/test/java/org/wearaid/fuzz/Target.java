package org.wearaid.fuzz;

import java.util.List;

/** A parser under test. */
public interface Target {
  /** An input to start from, and the outcome that shows how far it gets. */
  @SuppressWarnings("ArrayRecordComponent") // Seeds are never compared.
  record Seed(String name, byte[] input, String outcome) {
    @Override
    public String toString() {
      return name;
    }
  }

  List<Seed> seeds();

  /** Throws only for a fault of the product. Returns a few words on what came of the input. */
  String run(byte[] input) throws Exception;
}
