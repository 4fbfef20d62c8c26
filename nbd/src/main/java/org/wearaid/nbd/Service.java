package org.wearaid.nbd;

import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** What the connections of one server share. Every part is safe for any thread. */
record Service(
    Export export,
    Limits limits,
    @Nullable Tls tls,
    BufferPool pool,
    ChangeGate gate,
    Connections connections,
    ProblemLog problems) {

  Service(Export export, Limits limits) {
    this(export, limits, null);
  }

  Service(Export export, Limits limits, @Nullable Tls tls) {
    this(
        export,
        limits,
        tls,
        new BufferPool(),
        new ChangeGate(),
        new Connections(limits),
        new ProblemLog(LoggerFactory.getLogger(NbdServer.class), System::nanoTime));
  }
}
