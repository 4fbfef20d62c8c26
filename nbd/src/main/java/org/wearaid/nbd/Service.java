package org.wearaid.nbd;

/** What the connections of one server share. Every part is safe for any thread. */
record Service(
    Export export,
    Limits limits,
    BufferPool pool,
    ChangeGate gate,
    Connections connections,
    ProblemLog problems) {

  Service(Export export, Limits limits) {
    this(
        export,
        limits,
        new BufferPool(),
        new ChangeGate(),
        new Connections(limits),
        new ProblemLog());
  }
}
