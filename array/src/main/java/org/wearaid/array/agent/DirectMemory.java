package org.wearaid.array.agent;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** The JVM's cap on the memory off the heap, from which buffers and the map are taken. */
public final class DirectMemory {
  private static final long CAP_BYTES = readCap();

  private DirectMemory() {}

  public static long capBytes() {
    return CAP_BYTES;
  }

  private static long readCap() {
    HotSpotDiagnosticMXBean jvm =
        ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
    long given =
        jvm == null ? 0 : Long.parseLong(jvm.getVMOption("MaxDirectMemorySize").getValue());
    return given > 0 ? given : Runtime.getRuntime().maxMemory();
  }
}
