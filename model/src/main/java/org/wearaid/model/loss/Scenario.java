package org.wearaid.model.loss;

/**
 * An array's mission. A bad block or page loses what it holds, and stays until a scrub or the end
 * of a rebuild finds it. A bad chip takes the whole member.
 *
 * @param scrubHours from one scrub to the next; infinite for none
 * @param rebuildHours from a bad chip until its member is whole again
 */
public record Scenario(
    Shape shape,
    DrivePool pool,
    Usage usage,
    double missionHours,
    double scrubHours,
    double rebuildHours) {

  private static final double LONGEST_HOURS = 100 * 365 * 24;

  public Scenario {
    if (!(missionHours > 0 && missionHours <= LONGEST_HOURS)) {
      throw new IllegalArgumentException("give a mission above 0, and up to 100y");
    }
    if (!(scrubHours > 0)) {
      throw new IllegalArgumentException("give a scrub interval above 0, or off");
    }
    if (!(rebuildHours > 0 && rebuildHours <= 365 * 24)) {
      throw new IllegalArgumentException("give a rebuild time above 0, and up to 1y");
    }
  }

  /** The same with another length of mission. */
  public Scenario until(double hours) {
    return new Scenario(shape, pool, usage, hours, scrubHours, rebuildHours);
  }
}
