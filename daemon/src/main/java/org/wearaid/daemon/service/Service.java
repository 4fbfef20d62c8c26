package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.util.List;
import org.wearaid.array.Drive;

/** What a daemon serves. Any thread may ask. */
public interface Service {
  /** What NBD clients connect to. */
  String uri();

  /** The answer to {@code status}. */
  JsonNode status() throws IOException;

  /** The drives that it holds open. */
  List<Drive> drives();
}
