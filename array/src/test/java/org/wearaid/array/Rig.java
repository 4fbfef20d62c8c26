package org.wearaid.array;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.wearaid.array.agent.Futures;
import org.wearaid.array.format.Geometry;
import org.wearaid.array.format.Label;
import org.wearaid.array.format.LabelCodec;
import org.wearaid.array.format.Layout;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.block.Completion;
import org.wearaid.erasure.Level;

/** An array on simulated drives, with calls that wait. */
final class Rig {
  static final int PAGE = 4096;

  /** Small enough that a test fills it many times over. */
  static final Geometry SMALL = new Geometry(32, 48, 32, 8);

  final World world;
  final Geometry geometry;
  final Layout layout;
  final List<SimulatedDrive> drives = new ArrayList<>();
  final List<SimulatedDrive> cacheDrives = new ArrayList<>();
  Settings settings = Settings.DEFAULT;
  MemberInfo created;
  Volume volume;

  Rig(World world, Level level, int memberCount, Geometry geometry) {
    this.world = world;
    this.geometry = geometry;
    this.layout = Layout.of(level, memberCount);
    for (int slot = 0; slot < memberCount; slot++) {
      drives.add(new SimulatedDrive(world, geometry.minimumMemberBytes()));
    }
  }

  /** A small array that is created and open. */
  static Rig open(Level level, int memberCount) throws IOException {
    return open(new World(1), level, memberCount);
  }

  static Rig open(World world, Level level, int memberCount) throws IOException {
    Rig rig = new Rig(world, level, memberCount, SMALL);
    rig.create(0.5);
    rig.open();
    return rig;
  }

  void create(double reserve) throws IOException {
    CreateOptions options = new CreateOptions("test", layout.code().level(), reserve);
    created =
        ArrayCreator.create(
            Blueprint.of(options, drives.size()).with(settings),
            geometry,
            without(),
            world.environment());
  }

  Drive drive(int slot) {
    return new Drive("drive" + slot, drives.get(slot));
  }

  /** Where a member's drive is in {@link #drives}. */
  static int indexOf(ArrayStatus.Member member) {
    return Integer.parseInt(member.path().substring("drive".length()));
  }

  /** Adds a blank drive, which is listed like the others from then on. */
  Drive addDrive() {
    drives.add(new SimulatedDrive(world, geometry.minimumMemberBytes()));
    return drive(drives.size() - 1);
  }

  /** A blank drive for a cache, which loses power with the others but is not listed with them. */
  Drive addCacheDrive(Geometry its) {
    cacheDrives.add(new SimulatedDrive(world, its.minimumMemberBytes()));
    return new Drive("cache" + (cacheDrives.size() - 1), cacheDrives.getLast());
  }

  Stream<SimulatedDrive> media() {
    return Stream.concat(drives.stream(), cacheDrives.stream());
  }

  boolean hasEvent(String words) {
    return volume.upkeep().events().stream().anyMatch(event -> event.text().contains(words));
  }

  void awaitRebuilds() {
    world.runUntil(() -> volume.upkeep().rebuilds().isEmpty());
  }

  /** Until resting data has been given all that it needs. */
  void awaitRest() {
    for (int i = 0; i < 2; i++) {
      world.runFor(1500);
      world.runUntil(() -> volume.retention().dueSegments() == 0);
    }
  }

  Upkeep.ScrubResult scrub() throws IOException {
    volume.scrub();
    world.runUntil(() -> volume.upkeep().scrub() == null);
    return volume.upkeep().lastScrub();
  }

  CheckReport check(List<Drive> listed) throws IOException {
    return ArrayChecker.check(listed, _ -> {}, world.environment());
  }

  List<Drive> without(int... slots) {
    return IntStream.range(0, drives.size())
        .filter(slot -> IntStream.of(slots).noneMatch(absent -> absent == slot))
        .mapToObj(this::drive)
        .toList();
  }

  void open() throws IOException {
    open(without(), OpenMode.READ_WRITE);
  }

  void openWithout(int... slots) throws IOException {
    open(without(slots), OpenMode.READ_WRITE);
  }

  void open(List<Drive> listed, OpenMode mode) throws IOException {
    volume = new Opener(mode, world.environment()).open(listed);
  }

  void close() throws IOException {
    volume.close();
  }

  /** Ends the daemon; the drives keep their caches. */
  void kill() {
    world.halt();
    media().forEach(SimulatedDrive::abandonRequests);
  }

  void cutPower() {
    kill();
    media().forEach(drive -> drive.store.losePower(world.random));
  }

  void call(Consumer<Completion> request) throws IOException {
    IOException failure = world.await(Futures.of(request)).orElse(null);
    if (failure != null) {
      throw failure;
    }
  }

  void write(long offsetBytes, byte[] data) throws IOException {
    call(done -> volume.write(offsetBytes, MemorySegment.ofArray(data), done));
  }

  /** Writes and flushes seeded noise, and returns it. */
  byte[] store(long offsetBytes, long lengthBytes) throws IOException {
    byte[] data = noise(world.random.nextLong(), lengthBytes);
    write(offsetBytes, data);
    flush();
    return data;
  }

  byte[] fill() throws IOException {
    return store(0, volume.sizeBytes());
  }

  /** Overwrites single pages at random, in the volume and in its expected content. */
  void churn(byte[] content, int pageCount) throws IOException {
    for (int i = 0; i < pageCount; i++) {
      int offsetBytes = world.random.nextInt(content.length / PAGE) * PAGE;
      byte[] page = noise(world.random.nextLong(), PAGE);
      write(offsetBytes, page);
      System.arraycopy(page, 0, content, offsetBytes, PAGE);
    }
  }

  void flush() throws IOException {
    call(volume::flush);
  }

  byte[] read(long offsetBytes, long lengthBytes) throws IOException {
    byte[] data = new byte[Math.toIntExact(lengthBytes)];
    call(done -> volume.read(offsetBytes, MemorySegment.ofArray(data), done));
    return data;
  }

  byte[] readAll() throws IOException {
    return read(0, volume.sizeBytes());
  }

  Label label() throws IOException {
    return LabelCopies.read("", drives.getFirst(), world.environment()).label();
  }

  /** The newest label that a drive would still have after a power cut. */
  Label durableLabel(int slot) {
    SimulatedDrive drive = drives.get(slot);
    Label newest = null;
    for (int copy = 0; copy < LabelCopies.COPIES; copy++) {
      byte[] page = drive.store.readDurable(LabelCopies.offsetBytes(drive, copy) / PAGE);
      try {
        Label label = LabelCodec.decode(MemorySegment.ofArray(page));
        if (label != null && (newest == null || label.generation() > newest.generation())) {
          newest = label;
        }
      } catch (IOException e) {
        throw new AssertionError(e);
      }
    }
    return newest;
  }

  long changeCount() {
    return drives.stream().mapToLong(drive -> drive.changeCount).sum();
  }

  long logPagesWritten() {
    return drives.stream().mapToLong(drive -> drive.logPagesWritten).sum();
  }

  static double share(Upkeep.Progress progress) {
    return (double) progress.doneBytes() / Math.max(1, progress.totalBytes());
  }

  static byte[] noise(long seed, long lengthBytes) {
    byte[] data = new byte[Math.toIntExact(lengthBytes)];
    new SplittableRandom(seed).nextBytes(data);
    return data;
  }
}
