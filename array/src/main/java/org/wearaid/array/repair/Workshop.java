package org.wearaid.array.repair;

import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.wearaid.array.agent.Environment;
import org.wearaid.array.agent.Loop;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.log.Log;
import org.wearaid.array.member.Events;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.array.member.Member;
import org.wearaid.array.member.Roster;
import org.wearaid.block.Clock;

/** What all repairs work with. */
public record Workshop(Log log, Remedies remedies, Environment environment) {
  Loop loop() {
    return log.stripes().loop();
  }

  Roster roster() {
    return log.stripes().roster();
  }

  Events events() {
    return roster().events();
  }

  Clock clock() {
    return environment.clock();
  }

  Geometry geometry() {
    return log.stripes().geometry();
  }

  /** Without the lock. */
  CompletableFuture<Optional<IOException>> eraseLabels(Member member) {
    return LabelCopies.erase(member.device(), geometry(), environment.buffers());
  }
}
