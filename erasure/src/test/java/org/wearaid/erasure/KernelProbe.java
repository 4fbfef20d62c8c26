package org.wearaid.erasure;

import com.sun.management.ThreadMXBean;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.management.ManagementFactory;
import java.util.SplittableRandom;

/** Runs in a JVM of its own, since the kernel is chosen once, and prints what it finds. */
final class KernelProbe {
  private static final int[] AWKWARD_LENGTHS = {
    0, 1, 7, 8, 15, 16, 31, 32, 33, 63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513, 1099
  };

  private final SplittableRandom random = new SplittableRandom(4);
  private final Kernel kernel = KernelChoice.choose();
  private final Kernel scalar = new ScalarKernel();
  private final MemorySegment block = Arena.global().allocate(KernelCall.BUFFER_BYTES, 64);
  private final MemorySegment target = Arena.global().allocate(KernelCall.BUFFER_BYTES, 64);

  private KernelProbe() {}

  /** The argument is the number of random comparisons to add to those on the awkward lengths. */
  public static void main(String[] arguments) {
    KernelProbe probe = new KernelProbe();
    System.out.println("kernel=" + probe.kernel.name());
    if (arguments.length == 0) {
      return;
    }
    int randomCalls = Integer.parseInt(arguments[0]);
    for (int i = 0; i < randomCalls; i++) {
      probe.compareWithScalar(probe.random.nextInt(KernelCall.MAX_LENGTH), 31);
    }
    for (int length : AWKWARD_LENGTHS) {
      probe.compareWithScalar(length, 4);
      probe.compareWithScalar(length, 31);
    }
    System.out.println("equals scalar");
    if (randomCalls > 0) {
      System.out.println("allocated=" + probe.leastAllocationBytes());
    }
  }

  private void compareWithScalar(int length, int maxDataColumns) {
    KernelCall call = KernelCall.random(random, length, maxDataColumns);
    byte[] bytes = new byte[KernelCall.BUFFER_BYTES];
    random.nextBytes(bytes);
    MemorySegment expectedBlock = MemorySegment.ofArray(bytes);
    MemorySegment expectedTarget = MemorySegment.ofArray(bytes.clone());
    block.copyFrom(expectedBlock);
    target.copyFrom(expectedTarget);

    call.run(scalar, expectedBlock, expectedTarget);
    call.run(kernel, block, target);

    if (block.mismatch(expectedBlock) != -1 || target.mismatch(expectedTarget) != -1) {
      throw new AssertionError(kernel.name() + " differs from scalar on " + call);
    }
  }

  /** Vectors live on the heap until the JIT is done, which under -Xbatch takes a fixed count. */
  private long leastAllocationBytes() {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    Code raid6 = Codes.of(Level.RAID6, 6, kernel);
    Code pmds = Codes.of(Level.PMDS, 6, kernel);
    MemorySegment column = target.asSlice(0, 4096);
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 20_000 && least > 0; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      raid6.encode(block, 1, 4096);
      pmds.encode(block, 4, 1024);
      for (int other = 0; other < 6; other++) {
        raid6.decodeColumn(block, 1, 0b10 | (1 << other), column);
      }
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    return least;
  }
}
