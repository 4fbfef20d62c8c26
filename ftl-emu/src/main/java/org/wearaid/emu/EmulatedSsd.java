package org.wearaid.emu;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Clock;
import org.wearaid.block.Completion;
import org.wearaid.block.ExtentSink;
import org.wearaid.block.linux.Access;
import org.wearaid.emu.spec.DriveSpec;
import org.wearaid.model.wear.WearReading;

/**
 * An emulated SSD that stores data, in a file or in memory. Safe for all threads.
 *
 * <p>Beyond what {@link BlockDevice} promises, requests take effect in the order in which they were
 * started, and a discarded range reads as zeroes. A page beyond repair fails its reads until all of
 * it is overwritten. A dead drive fails every request.
 *
 * <p>The methods that damage, age or examine the drive, and {@link #close}, wait for it, so a
 * completion must not call them. What they do is durable when they return.
 */
public final class EmulatedSsd implements BlockDevice {
  /** Stands for any thread but the caller's. */
  private static final Thread OTHER_THREAD = Thread.ofPlatform().unstarted(() -> {});

  /** Pages examined between two requests. */
  private static final int PAGES_AT_A_TIME = 4096;

  private final Ftl ftl;
  private final ByteRanges ranges;
  private final Controller controller;

  EmulatedSsd(Ftl ftl, Controller controller) {
    this.ftl = ftl;
    ranges = new ByteRanges(ftl);
    this.controller = controller;
  }

  /** Makes a new drive as a sparse file. Refuses a path that holds anything. */
  public static void create(Path path, DriveSpec spec) throws IOException {
    Path folder = Objects.requireNonNullElse(path.toAbsolutePath().getParent(), path);
    boolean existed = Files.exists(path);
    try {
      if (!existed) {
        Files.createFile(path);
      }
    } catch (IOException e) {
      throw new IOException(
          "cannot create " + path + "; check that " + folder + " exists and may be written", e);
    }
    try (FileMedium medium = FileMedium.open(path, Access.READ_WRITE)) {
      if (medium.sizeBytes() > 0) {
        throw new IOException(path + " exists and is not empty; remove it or choose another name");
      }
      try {
        DriveFile.format(medium, spec);
      } catch (IOException e) {
        Files.delete(path);
        throw e;
      }
    }
    try (FileChannel directory = FileChannel.open(folder)) {
      directory.force(true);
    }
  }

  /** Why this JVM's heap could not open such a drive, and the remedy; null if it could. */
  public static @Nullable String heapShortage(DriveSpec spec) {
    return Tables.heapShortage(spec.geometry(), Runtime.getRuntime().maxMemory());
  }

  /** Whether the path is a plain file that starts as an emulated SSD does, in any format. */
  public static boolean isDriveFile(Path path) throws IOException {
    if (!Files.isRegularFile(path)) {
      return false;
    }
    try (FileMedium medium = FileMedium.open(path, Access.OBSERVE)) {
      return Header.hasMagic(medium);
    }
  }

  /** The info that a drive's file last saved. The drive may be in use. */
  public static DriveInfo inspect(Path path) throws IOException {
    try (FileMedium medium = FileMedium.open(path, Access.OBSERVE)) {
      return DriveFile.readRoot(medium).info();
    }
  }

  /** Opens a drive's file. One that is foreign, truncated or damaged is refused untouched. */
  public static EmulatedSsd open(Path path, Access access, Timing timing) throws IOException {
    FileMedium medium = FileMedium.open(path, access);
    try {
      Ftl ftl = DriveFile.open(medium, access != Access.READ_WRITE);
      return new EmulatedSsd(ftl, Controller.onOwnThread(ftl, timing, "emu-" + path.getFileName()));
    } catch (IOException e) {
      medium.close();
      throw e;
    } catch (OutOfMemoryError e) {
      // Each of an array's drives may fit alone, and not all together.
      medium.close();
      throw new IOException(
          "no memory is left for the emulated SSD " + path + "; raise -Xmx in WEARAID_JAVA_OPTIONS",
          e);
    } catch (RuntimeException e) {
      medium.close();
      throw new IOException("cannot open the emulated SSD " + path + ": " + e.getMessage(), e);
    }
  }

  /**
   * A drive on the heap that ages by the clock. It completes each request on the caller's thread,
   * so with a {@link VirtualClock} a run can be repeated exactly.
   */
  public static EmulatedSsd inMemory(DriveSpec spec, Clock clock) {
    Ftl ftl = Ftl.blank(spec, new MemoryBacking(spec.geometry()));
    return new EmulatedSsd(ftl, Controller.onCallersThread(ftl, clock));
  }

  /** Does not wait for a slow file, and works on a dead or closed drive. */
  public DriveInfo info() {
    return controller.info();
  }

  /** Never waits for a drive in a file, whose reading is renewed ten times a second. */
  public WearReading wearReading() {
    return controller.reading();
  }

  /** The share of the ECC's strength at which a read now writes its page back. Never waits. */
  public double teccThreshold() {
    return ftl.teccThreshold();
  }

  /** Sets it until the drive is closed; null brings back the drive's own. Never waits. */
  public void overrideTeccThreshold(@Nullable Double share) {
    if (share != null && !(share >= 0 && share <= 1)) {
      throw new IllegalArgumentException("the TECC threshold lies between 0% and 100%");
    }
    ftl.setTeccThreshold(share == null ? ftl.spec().firmware().teccThreshold() : share);
  }

  /** The flash page that now holds a host offset. Fails if none does. */
  public FlashAddress locate(long offsetBytes) throws IOException {
    return controller.get(() -> ftl.locate(offsetBytes));
  }

  /**
   * How many written pages a read would now fail on, being beyond both the ECC and vertical parity.
   * Counting reads and changes nothing, and requests are served meanwhile.
   */
  public int unreadablePages() throws IOException {
    int pageCount = ftl.spec().geometry().logicalPages();
    int unreadable = 0;
    for (int page = 0; page < pageCount; page += PAGES_AT_A_TIME) {
      int first = page;
      int end = Math.min(pageCount, first + PAGES_AT_A_TIME);
      unreadable += controller.get(() -> ftl.unreadablePages(first, end));
    }
    return unreadable;
  }

  /** Does none of the faults if one has nothing to hit. */
  public void inject(Fault... faults) throws IOException {
    inject(List.of(faults));
  }

  /** Likewise, and tells what each fault hit. No page moves between finding and damaging it. */
  public List<Hit> inject(List<Fault> faults) throws IOException {
    checkWritable();
    List<Hit> hits = controller.get(() -> ftl.inject(faults));
    controller.commit();
    return hits;
  }

  /**
   * Wears every block at one stroke, as if its data had been written that much later in its life.
   * No policy can act first, so old data may be lost; {@link #wear} lets them.
   */
  public void addCycles(int cycles) throws IOException {
    alter(() -> ftl.addCycles(cycles));
  }

  /**
   * Leaves no flash erased in advance, as if it had all been written and trimmed. A new drive shows
   * no wear until it has been filled once; after this, it does from the next write on.
   */
  public void useUpErasedFlash() throws IOException {
    alter(ftl::useUpErasedFlash);
  }

  /** Wears every block in steps, with the retention policy and read reclaim keeping ahead. */
  public void wear(int cycles) throws IOException {
    age(new Ageing(cycles, Duration.ZERO, true), () -> false);
  }

  /** Lets time pass with the retention policy at work. Requests are served meanwhile. */
  public void age(Duration time) throws IOException {
    age(new Ageing(0, time, true), () -> false);
  }

  /** Lets time pass on a shelf, where nothing refreshes the data. */
  public void ageUnpowered(Duration time) throws IOException {
    age(new Ageing(0, time, false), () -> false);
  }

  /**
   * Goes through wear and time in pieces, at least one, and returns what is left.
   *
   * @param pause asked between the pieces, on the caller's thread, whether to return early
   */
  public Ageing age(Ageing wanted, BooleanSupplier pause) throws IOException {
    checkWritable();
    Ageing left = new Ager(ftl, controller).run(wanted, pause);
    controller.commit();
    return left;
  }

  private void alter(Controller.Work work) throws IOException {
    checkWritable();
    controller.call(work);
    controller.commit();
  }

  @Override
  public long sizeBytes() {
    return ftl.spec().geometry().sizeBytes();
  }

  @Override
  public int alignmentBytes() {
    return 1;
  }

  @Override
  public boolean isReadOnly() {
    return ftl.isReadOnly();
  }

  @Override
  public void read(long offsetBytes, MemorySegment target, Completion done) {
    MemorySegment buffer = forAnyThread(target);
    controller.submit(() -> ranges.read(offsetBytes, buffer), done);
  }

  @Override
  public void write(long offsetBytes, MemorySegment source, Completion done) {
    MemorySegment buffer = forAnyThread(source);
    change(() -> ranges.write(offsetBytes, buffer), done);
  }

  @Override
  public void flush(Completion done) {
    controller.submit(ftl::commit, done);
  }

  @Override
  public void discard(long offsetBytes, long lengthBytes, Completion done) {
    writeZeroes(offsetBytes, lengthBytes, true, done);
  }

  @Override
  public void writeZeroes(long offsetBytes, long lengthBytes, boolean mayUnmap, Completion done) {
    change(() -> ranges.zero(offsetBytes, lengthBytes, mayUnmap), done);
  }

  @Override
  public void extents(long offsetBytes, long lengthBytes, ExtentSink sink, Completion done) {
    controller.submit(() -> ranges.extents(offsetBytes, lengthBytes, sink), done);
  }

  private void change(Controller.Work work, Completion done) {
    controller.submit(
        () -> {
          checkWritable();
          work.run();
        },
        done);
  }

  private void checkWritable() throws IOException {
    if (isReadOnly()) {
      throw new IOException("the emulated SSD is open read-only");
    }
  }

  /** A buffer belongs to the device until the completion, even one from a confined arena. */
  private static MemorySegment forAnyThread(MemorySegment buffer) {
    if (buffer.isAccessibleBy(OTHER_THREAD) || !buffer.scope().isAlive()) {
      return buffer;
    }
    MemorySegment shared = MemorySegment.ofAddress(buffer.address()).reinterpret(buffer.byteSize());
    return buffer.isReadOnly() ? shared.asReadOnly() : shared;
  }

  /** Also saves everything, as a flush would. */
  @Override
  public void close() throws IOException {
    controller.close();
  }
}
