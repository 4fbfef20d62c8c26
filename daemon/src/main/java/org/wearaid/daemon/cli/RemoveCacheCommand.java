package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;

@Command(
    name = "remove-cache",
    description = "Write back all that the cache holds, and free its drives.")
final class RemoveCacheCommand implements Callable<Integer> {
  @Mixin ControlOption control = new ControlOption();

  @Override
  public Integer call() throws IOException, InterruptedException {
    Remote daemon = Remote.at(control);
    long totalBytes = dirtyBytes(daemon.call("drain-cache", Remote.request()));
    var _ =
        daemon.follow(
            "write-back",
            status ->
                dirtyBytes(status) == 0
                    ? MissingNode.getInstance()
                    : Remote.request()
                        .put("total_bytes", totalBytes)
                        .put("done_bytes", Math.max(0, totalBytes - dirtyBytes(status))));
    var _ = daemon.call("remove-cache", Remote.request());
    System.out.println("The cache is removed. Leave its drives out of the next wearaid serve.");
    return ExitCode.OK;
  }

  private static long dirtyBytes(JsonNode status) {
    return status.at("/cache/dirty_bytes").asLong();
  }
}
