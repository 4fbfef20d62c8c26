package org.wearaid.daemon.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.wearaid.sim.experiment.Progress;

/** A progress bar on stderr, if that is a terminal. */
final class TerminalProgress implements Progress, AutoCloseable {
  private static final int WIDTH = 79;

  private final @Nullable ProgressBar bar;

  TerminalProgress(String task) {
    bar =
        stderrIsTerminal()
            ? new ProgressBarBuilder()
                .setTaskName(task)
                .setStyle(ProgressBarStyle.ASCII)
                .setConsumer(new ConsoleProgressBarConsumer(System.err, WIDTH))
                .continuousUpdate()
                .build()
            : null;
  }

  /** {@link System#console} would ask about stdout, which may well go to a file. */
  private static boolean stderrIsTerminal() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException _) {
      return false;
    }
  }

  @Override
  public void at(int stepsDone, int stepCount) {
    if (bar != null) {
      bar.maxHint(stepCount).stepTo(stepsDone);
    }
  }

  @Override
  public void close() {
    if (bar != null) {
      bar.close();
    }
  }
}
