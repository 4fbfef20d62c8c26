# shellcheck shell=bash
# Sourced by the scripts that need the jars of the checkout at $root, after jdk.sh and launch.sh.
#
# Each build lies in .launcher/, under the hash of its sources, and never changes. A running JVM
# holds a shared lock on its build, so that neither a later build nor "mvn clean" takes its jars.

builds=${root:?}/.launcher

sources() {
  find pom.xml ./*/pom.xml ./*/src/main -type f -print0 | LC_ALL=C sort -z
}

# Names the build that the sources under $1 give with this JDK.
build_name() {
  local sum
  sum=$(cd "$1" && sources | xargs -0 sha256sum "${jdk:?}/release" | sha256sum)
  echo "${sum:0:16}"
}

# Takes the shared lock on $build, as descriptor 9. Fails if there is no such build.
hold_build() {
  [[ -e $build/complete ]] && { exec 9<"$build"; } 2>/dev/null && flock --shared 9 &&
    [[ -e $build/complete ]]
}

# Builds a copy of the sources, which leaves the target folders to whoever runs Maven in them.
make_build() {
  local work=$builds/work
  echo "wearaid: building; this happens once for each change of the sources" >&2
  rm -rf "$work"
  mkdir "$work"
  (cd "$root" && sources | xargs -0 cp --parents --no-preserve=mode --target-directory "$work")
  build=$builds/$(build_name "$work")
  if [[ ! -e $build/complete ]]; then
    (cd "$work" && maven --quiet -Dquick -Dmaven.test.skip=true -pl daemon -am package) >&2 ||
      die "the build failed; see the messages above"
    rm -rf "$build"
    mkdir "$build"
    mv "$work"/daemon/target/{lib/*.jar,wearaid-daemon-*.jar} "$build"
    archive_classes "$jdk" "$build/*" "$build/classes.jsa" "$work/rehearsal" &>/dev/null || true
    rm -rf "$work"
    sync "$build"/*
    touch "$build/complete"
  fi
  rm -rf "$work"
}

remove_unused_builds() {
  local old
  for old in "$builds"/*/; do
    flock --exclusive --nonblock "$old" rm -rf "$old" || true
  done
}

# Sets $build to the folder of the jars, and holds it. Builds first if the sources have changed.
find_build() {
  build=$builds/$(build_name "$root")
  if ! hold_build; then
    { mkdir -p "$builds" && [[ -w $builds ]]; } 2>/dev/null ||
      die "cannot build in $builds; run this once as its owner, or remove it"
    exec 8<"$builds"
    flock --exclusive 8
    if ! hold_build; then
      exec 9<&-
      make_build
      hold_build || die "the build in $build has gone; try again"
      remove_unused_builds
    fi
    exec 8<&-
  fi
}
