package org.wearaid.daemon.service;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.wearaid.array.ArrayStatus.Member;
import org.wearaid.array.ArrayStatus.MemberState;
import org.wearaid.array.Volume;
import org.wearaid.block.linux.Node;
import org.wearaid.daemon.member.Newcomer;
import org.wearaid.daemon.member.Sighting;
import org.wearaid.daemon.member.SlotNames;
import org.wearaid.daemon.service.OpenDrives.Held;

/**
 * Carries out {@code replace}, {@code add-spare} and {@code fail}. A request names a member by
 * "slot" or by the path "member", and a new drive by the path "drive". With "cache", the slot is
 * the cache's.
 *
 * @param volume the array that is acted on: {@code whole} itself, or its cache's
 */
record DriveRequests(Volume whole, Volume volume, OpenDrives drives) {
  DriveRequests(Volume whole, OpenDrives drives) {
    this(whole, whole, drives);
  }

  /** Those of the tier in which the request's member is. */
  DriveRequests about(JsonNode request) throws IOException {
    Volume cache = whole.cacheArray();
    boolean namesCache = request.path("cache").asBoolean();
    if (cache == null && namesCache) {
      throw new IOException("no cache is in service; see wearaid status");
    }
    if (cache == null) {
      return this;
    }
    DriveRequests its = new DriveRequests(whole, cache, drives);
    return namesCache
            || (request.has("member") && its.memberAt(pathIn(request, "member")).isPresent())
        ? its
        : this;
  }

  private SlotNames slots() {
    return volume.equals(whole) ? SlotNames.MEMBERS : SlotNames.CACHE;
  }

  ObjectNode replace(JsonNode request) throws IOException {
    int slot = slotToReplace(request);
    Path path = newDrive(request);
    boolean force = request.path("force").asBoolean();
    Member known = memberAt(path).orElse(null);
    if (known != null && known.state() == MemberState.SPARE) {
      volume.replace(slot, held(known).drive(), force);
      return taken(held(known).path()).set("slot", slots().json(slot));
    }
    // Asking again is how a client goes back to waiting.
    if (known != null
        && known.state() == MemberState.REBUILDING
        && known.slot() == slot
        && !force) {
      return taken(held(known).path()).set("slot", slots().json(slot));
    }
    if (known != null) {
      letGo(known, force || known.slot() == slot);
    }
    drives.offer(
        path,
        drive -> {
          Newcomer.requireFree(drive, force);
          volume.replace(slot, drive, force);
        });
    return taken(path.toString()).set("slot", slots().json(slot));
  }

  ObjectNode addSpare(JsonNode request) throws IOException {
    Path path = newDrive(request);
    boolean force = request.path("force").asBoolean();
    Member known = memberAt(path).orElse(null);
    if (known != null) {
      letGo(known, force || !held(known).isAt(Sighting.of(path)));
    }
    drives.offer(
        path,
        drive -> {
          Newcomer.requireFree(drive, force);
          volume.addSpare(drive, force);
        });
    return taken(path.toString());
  }

  ObjectNode fail(JsonNode request) throws IOException {
    Member member;
    if (request.has("slot")) {
      member = seatedIn(request.path("slot").asInt());
    } else {
      Path path = pathIn(request, "member");
      member = memberAt(path).orElseThrow(() -> noMember(path));
    }
    boolean isReleased =
        member.state() == MemberState.SPARE
            || (member.state() == MemberState.REBUILDING && !isReturning(member));
    if (isReleased) {
      release(held(member));
    } else if (!isSuperseded(member)) {
      volume.fail(member.slot());
    }
    return JsonNodeFactory.instance
        .objectNode()
        .<ObjectNode>set("slot", slots().json(member.slot()))
        .put("path", member.path())
        .put("released", isReleased);
  }

  /** A slot's number never means the new drive: to repeat an order must not undo the repair. */
  private Member seatedIn(int slot) throws IOException {
    Member shown = inSlot(slot);
    if (shown.state() != MemberState.REBUILDING || isReturning(shown)) {
      return shown;
    }
    throw new IOException(
        "slot %s is out of service already, and is being rebuilt; `wearaid fail %s` calls that off"
            .formatted(slots().of(slot), shown.path()));
  }

  private boolean isReturning(Member member) {
    return volume.upkeep().rebuilds().stream()
        .anyMatch(rebuild -> rebuild.returning() && rebuild.path().equals(member.path()));
  }

  /** Whether it has failed and another drive has its slot, which failing the slot could hit. */
  private boolean isSuperseded(Member member) throws IOException {
    String path = member.path();
    return member.state() == MemberState.FAILED
        && path != null
        && !path.equals(inSlot(member.slot()).path());
  }

  /** Closes a failed member so that it can be opened anew: its descriptor may be dead. */
  private void letGo(Member member, boolean mayReuse) throws IOException {
    if (member.state() == MemberState.SPARE) {
      throw new IOException(member.path() + " is a spare already; give another drive");
    }
    if (member.state() != MemberState.FAILED) {
      throw new IOException(
          "%s is in use in slot %s; give another drive"
              .formatted(member.path(), slots().of(member.slot())));
    }
    if (!mayReuse) {
      throw new IOException(
          "%s is the failed member of slot %s; replace that slot with it, or erase it with --force"
              .formatted(member.path(), slots().of(member.slot())));
    }
    release(held(member));
  }

  private void release(Held held) throws IOException {
    volume.release(held.path());
    drives.releaseAndWait(held);
  }

  private int slotToReplace(JsonNode request) throws IOException {
    if (request.has("slot")) {
      return inSlot(request.path("slot").asInt()).slot();
    }
    Path path = pathIn(request, "member");
    Member member = memberAt(path).orElse(null);
    if (member != null && member.state() == MemberState.SPARE) {
      throw new IOException(path + " is a spare; give first the slot, and then its new drive");
    }
    if (member != null) {
      return member.slot();
    }
    // A missing member has no path, but if it is the only one, a listed path must mean it.
    List<Member> missing =
        members().stream().filter(each -> each.state() == MemberState.MISSING).toList();
    if (missing.size() == 1 && isListed(path) && isCacheWhole()) {
      return missing.getFirst().slot();
    }
    throw noMember(path);
  }

  private boolean isCacheWhole() {
    Volume cache = whole.cacheArray();
    return cache == null
        ? whole.cache() == null
        : cache.status().members().stream().noneMatch(each -> each.state() == MemberState.MISSING);
  }

  private Member inSlot(int slot) throws IOException {
    List<Member> members = members();
    int lastSlot = members.stream().mapToInt(Member::slot).max().orElse(0);
    if (slot < 0 || slot > lastSlot) {
      throw new IOException(
          "there is no slot %s; give one from %s to %s"
              .formatted(slots().of(slot), slots().of(0), slots().of(lastSlot)));
    }
    return members.get(slot);
  }

  /** The drive that the path leads to, or else the one that was opened under that name. */
  private Optional<Member> memberAt(Path path) {
    Sighting sighting = Sighting.of(path);
    List<Held> held = drives.held();
    return held.stream()
        .filter(drive -> drive.isAt(sighting))
        .findFirst()
        .or(() -> held.stream().filter(drive -> isSameName(drive.path(), path)).findFirst())
        .flatMap(
            drive -> members().stream().filter(each -> drive.path().equals(each.path())).findAny());
  }

  private static boolean isSameName(String name, Path path) {
    return Path.of(name).normalize().equals(path.normalize());
  }

  private Held held(Member member) throws IOException {
    return drives.held().stream()
        .filter(drive -> drive.path().equals(member.path()))
        .findFirst()
        .orElseThrow(() -> new IOException(member.path() + " is joining or leaving; try again"));
  }

  /** Makes sure that there is such a drive, and that it is not held for nothing. */
  private Path newDrive(JsonNode request) throws IOException {
    Path path = pathIn(request, "drive");
    var _ = Node.of(path);
    if (memberAt(path).isEmpty()) {
      requireUnused(path);
    } else {
      var _ = releaseIfUnused(path);
    }
    return path;
  }

  void requireUnused(Path path) throws IOException {
    if (!releaseIfUnused(path)) {
      throw new IOException(path + " is a drive of this array already; give another");
    }
  }

  /** Returns false if either tier uses the drive. */
  private boolean releaseIfUnused(Path path) {
    Sighting sighting = Sighting.of(path);
    for (Held held : drives.held()) {
      if (held.isAt(sighting) || isSameName(held.path(), path)) {
        if (whole.drivesInUse().contains(held.path())) {
          return false;
        }
        drives.release(held);
      }
    }
    return true;
  }

  ObjectNode taken(String path) {
    return JsonNodeFactory.instance
        .objectNode()
        .put("path", path)
        .put("listed", isListed(Path.of(path)));
  }

  private boolean isListed(Path path) {
    Sighting sighting = Sighting.of(path);
    return drives.listed().stream()
        .anyMatch(
            listed ->
                isSameName(listed.toString(), path)
                    || (sighting != null && sighting.equals(Sighting.of(listed))));
  }

  private List<Member> members() {
    return volume.status().members();
  }

  static Path pathIn(JsonNode request, String key) throws IOException {
    return path(request.path(key));
  }

  static Path path(JsonNode text) throws IOException {
    try {
      return Path.of(text.asText()).toAbsolutePath();
    } catch (InvalidPathException e) {
      throw new IOException("that is not a path (" + e.getReason() + "); check it", e);
    }
  }

  private static IOException noMember(Path path) {
    return new IOException(
        path + " is not a drive of this array; give a slot's number from wearaid status");
  }
}
