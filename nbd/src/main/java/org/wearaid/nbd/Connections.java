package org.wearaid.nbd;

import io.netty.channel.Channel;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.SequencedSet;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/** Counts a server's connections against its limits, and ends them. Guarded by its monitor. */
@SuppressWarnings("FutureReturnValueIgnored") // Nothing more can be done if a close fails.
final class Connections {
  private final Limits limits;
  private final SequencedSet<Channel> handshakes = new LinkedHashSet<>();
  private final Set<Transmission> transmissions = new HashSet<>();
  private final CountDownLatch emptied = new CountDownLatch(1);
  private boolean stopped;

  Connections(Limits limits) {
    this.limits = limits;
  }

  /** The oldest handshake gives way to the newest, so silent clients cannot lock others out. */
  synchronized boolean beginHandshake(Channel channel) {
    if (stopped) {
      return false;
    }
    if (handshakes.size() >= limits.handshakes()) {
      handshakes.removeFirst().close();
    }
    handshakes.add(channel);
    return true;
  }

  synchronized void endHandshake(Channel channel) {
    handshakes.remove(channel);
  }

  synchronized boolean admit(Transmission transmission) {
    return !stopped
        && transmissions.size() < limits.connections()
        && transmissions.add(transmission);
  }

  synchronized void remove(Transmission transmission) {
    transmissions.remove(transmission);
    noteIfEmpty();
  }

  /** Admits no more, and tells each connection to close once its requests are answered. */
  synchronized void stop() {
    stopped = true;
    List.copyOf(handshakes).forEach(Channel::close);
    List.copyOf(transmissions).forEach(Transmission::stop);
    noteIfEmpty();
  }

  /** Closes the connections without waiting for anything. */
  synchronized void abort() {
    List.copyOf(transmissions).forEach(Transmission::abort);
  }

  /** After {@link #stop}, waits until all have ended. An interrupt cuts the wait short. */
  boolean awaitEmpty(Duration timeout) {
    try {
      return emptied.await(timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void noteIfEmpty() {
    if (stopped && transmissions.isEmpty()) {
      emptied.countDown();
    }
  }
}
