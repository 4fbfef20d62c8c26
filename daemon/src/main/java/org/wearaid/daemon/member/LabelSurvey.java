package org.wearaid.daemon.member;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Gatherers;
import org.wearaid.array.MemberInfo;
import org.wearaid.array.MemberInspector;
import org.wearaid.array.format.UnknownFormatException;
import org.wearaid.block.linux.Access;

/** Reads the labels of many drives, without holding any or waiting for one that hangs. */
record LabelSurvey(Reader reader, Duration patience) {
  static final LabelSurvey SYSTEM = new LabelSurvey(LabelSurvey::observe, Duration.ofSeconds(30));

  private static final int AT_ONCE = 16;

  @FunctionalInterface
  interface Reader {
    Optional<MemberInfo> read(Path path) throws IOException;
  }

  sealed interface Finding {}

  record Labelled(Path path, MemberInfo label) implements Finding {}

  record Unlabelled(Path path) implements Finding {}

  record TooNew(String reason) implements Finding {}

  record Unreadable(String reason) implements Finding {}

  private static Optional<MemberInfo> observe(Path path) throws IOException {
    try (Members one = Members.openAll(List.of(path), Access.OBSERVE)) {
      return MemberInspector.inspect(one.drives().getFirst());
    }
  }

  /** A finding for each path, in their order. */
  List<Finding> of(List<Path> paths) throws IOException {
    ExecutorService threads =
        Executors.newThreadPerTaskExecutor(
            Thread.ofPlatform().daemon().name("label-", 0).factory());
    try {
      List<Finding> findings = new ArrayList<>();
      for (List<Path> batch : paths.stream().gather(Gatherers.windowFixed(AT_ONCE)).toList()) {
        List<Callable<Finding>> reads =
            batch.stream().<Callable<Finding>>map(path -> () -> read(path)).toList();
        var outcomes = threads.invokeAll(reads, patience.toMillis(), TimeUnit.MILLISECONDS);
        for (int i = 0; i < batch.size(); i++) {
          findings.add(findingOf(batch.get(i), outcomes.get(i)));
        }
      }
      return findings;
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while reading labels");
    } finally {
      threads.shutdown();
    }
  }

  private Finding read(Path path) {
    try {
      Optional<MemberInfo> label = reader.read(path);
      return label.isPresent() ? new Labelled(path, label.get()) : new Unlabelled(path);
    } catch (IOException e) {
      String reason = String.valueOf(e.getMessage());
      return e.getCause() instanceof UnknownFormatException unknown && unknown.isIntact()
          ? new TooNew(reason)
          : new Unreadable(reason);
    }
  }

  private Finding findingOf(Path path, Future<Finding> outcome) {
    return switch (outcome.state()) {
      case SUCCESS -> outcome.resultNow();
      case FAILED -> new Unreadable(path + ": " + outcome.exceptionNow());
      case RUNNING, CANCELLED ->
          new Unreadable(
              path + " did not answer in " + patience.toSeconds() + " s; check the drive");
    };
  }
}
