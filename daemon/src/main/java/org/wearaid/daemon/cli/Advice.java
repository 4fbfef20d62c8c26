package org.wearaid.daemon.cli;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** What to do about all that a status shows to be wrong, the most urgent first. */
final class Advice {
  /** The share of its rated life from which a member is to be replaced. */
  private static final double WORN = 0.9;

  private final JsonNode status;
  private final String flag;
  private final ArrayNode steps;

  /** {@code status} may be its key {@code cache}, which lists drives in the same way. */
  private Advice(JsonNode status, String flag, ArrayNode steps) {
    this.steps = steps;
    this.status = status;
    this.flag = flag;
  }

  /**
   * Objects with a {@code text} and a {@code command}, which may be null.
   *
   * @param flag what a command line needs in order to reach the daemon
   */
  static ArrayNode on(JsonNode status, String flag) {
    Advice advice = new Advice(status, flag, JsonNodeFactory.instance.arrayNode());
    advice.gather();
    return advice.steps;
  }

  /** Makes one word of it for a shell. */
  static String quote(Object word) {
    String text = word.toString();
    return text.matches("[\\w./:@+-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }

  private void gather() {
    if (is(status, "state", "failed")
        && StatusText.inBothTiers(status, "members").stream().anyMatch(Advice::endsWithDaemon)) {
      add(
          "The array takes no more writes, and a deleted member's data ends with the daemon. Copy"
              + " the volume off before you stop:",
          copyCommand());
      return;
    }
    if (is(status, "state", "failed")) {
      add(
          "The array takes no writes. Add no blank drives. It goes on by itself if the members that are gone answer again. If they had to be plugged in anew, or the problem asks for a restart, stop, and serve again with all of them:",
          wearaid("stop"));
      return;
    }
    if (is(status, "mode", "salvage")) {
      add(
          "To keep what you see, stop and run `wearaid repair --force` on the members. Or copy the volume off:",
          copyCommand());
      return;
    }
    if (status.hasNonNull("problem") && !is(status, "mode", "read-only")) {
      add(
          status.path("problem").asText().startsWith("no space")
              ? "Free some space where the member files lie. Writes then go on by themselves. If only one member is short of it, you can fail and replace that one instead."
              : "Check the members that have read errors, and their cables. Writes go on by themselves once those answer.",
          null);
    }
    if (status.path("stale_pages").asLong() > 0) {
      add(
          "Pages may show older content than was flushed. Check the file system and the data on the volume; the next stop ends this warning.",
          null);
    }
    status.path("members").forEach(this::onDeleted);
    status.path("members").forEach(this::onAbsence);
    onLoss();
    status.path("members").forEach(this::onSlowness);
    onErrors();
    onSeparation();
    onWear();
    onRestingData();
    new Advice(status.path("cache"), flag, steps).onCache();
    if (is(status, "mode", "read-only") && !steps.isEmpty()) {
      steps
          .insertObject(0)
          .put("text", "Nothing is repaired now. Stop, and serve again without --read-only:")
          .put("command", wearaid("stop"));
    }
  }

  private void onCache() {
    if (is(status, "state", "missing")) {
      add(
          "The array goes without its cache. Serve it again with the cache's drives, or forget them:",
          wearaid("remove-cache"));
    } else if (status.path("removing").asBoolean()) {
      add(
          "The cache is being removed. Unless that command still runs, finish it:",
          wearaid("remove-cache"));
    } else if (status.hasNonNull("problem")) {
      add("The cache has failed. Remove it, and then add another:", wearaid("remove-cache"));
    } else if (status.isObject()) {
      status.path("members").forEach(this::onDeleted);
      status.path("members").forEach(this::onAbsence);
      status.path("members").forEach(this::onSlowness);
      onErrors();
      onWear();
    }
  }

  private static boolean endsWithDaemon(JsonNode member) {
    return member.path("deleted").asBoolean() && is(member, "state", "active");
  }

  private void onDeleted(JsonNode member) {
    if (endsWithDaemon(member)) {
      String text = name(member) + " was deleted, and its data ends with the daemon. Do not stop";
      if (isBeingRebuilt(member)) {
        add(text + " before its copy is complete.", null);
      } else {
        add(text + "; copy it to a drive of another name:", replace(member));
      }
    }
  }

  private void onAbsence(JsonNode member) {
    if (isBeingRebuilt(member)) {
      return;
    }
    if (is(member, "state", "missing")) {
      add(
          name(member)
              + " is missing. It is taken back if it turns up at a listed path. Or give it, or a"
              + " new drive, as NEW:",
          replace(member));
    } else if (is(member, "state", "failed")) {
      add(name(member) + " has failed. Rebuild it onto a new drive:", replace(member));
      if (!member.path("deleted").asBoolean()) {
        add(
            "Or, if that drive is sound again, take it back:",
            wearaid(
                "replace "
                    + member.path("slot").asText()
                    + " "
                    + quote(member.path("path").asText())));
      }
    }
  }

  private void onLoss() {
    if (status.path("lost_pages").asLong() == 0) {
      return;
    }
    JsonNode first = status.path("lost_ranges").path(0);
    if (!is(status, "state", "healthy")) {
      add("Lost pages may come back with the member that is out, so keep that drive.", null);
    } else if (status.at("/last_scrub/lost_pages").asLong() < status.path("lost_pages").asLong()) {
      add(
          "Lost pages may read again, and a former member may hold them if it is listed. Find out:",
          wearaid(status.hasNonNull("scrub") ? "status --watch" : "scrub --wait"));
    } else if (first.isObject() && status.hasNonNull("nbd_uri")) {
      add(
          "Restore the lost ranges from a backup; writing cures them. Or give up the first:",
          "qemu-io -f raw -c 'write -z %s %s' %s"
              .formatted(
                  first.path("offset_bytes"),
                  first.path("length_bytes"),
                  quote(status.path("nbd_uri").asText())));
    } else {
      add("Restore the lost ranges from a backup; writing cures them.", null);
    }
  }

  private void onSlowness(JsonNode member) {
    if (member.path("slow").asBoolean() && !isBeingRebuilt(member)) {
      add(
          name(member) + " answers late or not at all. Check its cable. If that lasts:",
          replace(member));
      if (status.path("failures_tolerated").asInt() > 0) {
        add("Or stop waiting for it now:", wearaid("fail " + member.path("slot").asText()));
      }
    }
  }

  private void onErrors() {
    if (status.hasNonNull("scrub")) {
      return;
    }
    for (JsonNode member : status.path("members")) {
      if (is(member, "state", "active") && member.path("read_errors_since_scrub").asLong() > 0) {
        add(name(member) + " has had read errors. Find and repair any others:", wearaid("scrub"));
      }
    }
    if (status.at("/last_scrub/unrepaired_pages").asLong() > 0) {
      add(
          "The last scrub could not rewrite all that was wrong. Replace the member that has read"
              + " errors, and then:",
          wearaid("scrub"));
    }
  }

  /** The array words this itself, but cannot know how its commands reach the daemon. */
  private void onSeparation() {
    String advice = status.at("/fsi/advice").asText("").replace(" NEW`", " NEW" + flag + "`");
    if (!advice.isEmpty()) {
      add(Character.toUpperCase(advice.charAt(0)) + advice.substring(1) + ".", null);
    }
  }

  /** One member at a time, and none while another is out. */
  private void onWear() {
    if (!status.path("rebuilds").isEmpty()
        || status
            .path("members")
            .valueStream()
            .anyMatch(member -> is(member, "state", "missing") || is(member, "state", "failed"))) {
      return;
    }
    status
        .path("members")
        .valueStream()
        .filter(member -> is(member, "state", "active"))
        .filter(member -> member.path("life_used").asDouble() >= WORN)
        .max(Comparator.comparingDouble(member -> member.path("life_used").asDouble()))
        .ifPresent(
            member ->
                add(
                    "%s has used %s of its rated life. Replace it while it still serves:"
                        .formatted(name(member), WearText.lifeUsed(member)),
                    replace(member)));
  }

  private void onRestingData() {
    JsonNode retention = status.path("retention");
    if (is(status.path("settings"), "retention", "none")
        && retention.hasNonNull("safe_days")
        && retention.path("oldest_data_days").asDouble() > retention.path("safe_days").asDouble()) {
      add(
          "Data has rested beyond its safe period, and may fade. Let the array protect it:",
          wearaid("set retention incremental"));
    }
  }

  private boolean isBeingRebuilt(JsonNode member) {
    return status
        .path("members")
        .valueStream()
        .anyMatch(
            other ->
                is(other, "state", "rebuilding") && other.path("slot").equals(member.path("slot")));
  }

  private @Nullable String copyCommand() {
    return status.hasNonNull("nbd_uri")
        ? "qemu-img convert --salvage -f raw -O raw %s IMAGE"
            .formatted(quote(status.path("nbd_uri").asText()))
        : null;
  }

  /** Onto a spare if there is one. */
  private String replace(JsonNode member) {
    String drive =
        status
            .path("members")
            .valueStream()
            .filter(other -> is(other, "state", "spare"))
            .map(spare -> quote(spare.path("path").asText()))
            .findFirst()
            .orElse("NEW");
    return wearaid("replace " + member.path("slot").asText() + " " + drive);
  }

  private String wearaid(String words) {
    return "wearaid " + words + flag;
  }

  private void add(String text, @Nullable String command) {
    steps.addObject().put("text", text).put("command", command);
  }

  private static String name(JsonNode member) {
    return "Slot " + member.path("slot").asText();
  }

  private static boolean is(JsonNode object, String key, String value) {
    return object.path(key).asText().equals(value);
  }
}
