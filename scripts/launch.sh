# shellcheck shell=bash
# Sourced by the launchers of the checkout and of the packages: how wearaid's JVM is started.

main=org.wearaid.daemon.Main
# The JVM logs to stdout unless told otherwise, where it would spoil JSON.
quiet_flags=(-Xlog:disable '-Xlog:all=error,cds*=off,aot*=off:stderr' -XX:+DisplayVMOutputToStderr)
# The map lives outside the heap, where --map-cache bounds it.
memory_flags=(--enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow
  -XX:MaxDirectMemorySize=1024T -XX:+ExitOnOutOfMemoryError)
# A brief command ends before the optimising compiler or the vector kernel could pay off.
brief_flags=(-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Dwearaid.kernel=scalar)

# The JVM would size the heap by the machine, and a daemon would come to keep all of it resident. A
# small young generation also keeps pauses short. The heap still grows with what it must hold, but
# not for the time spent collecting: that would move the young generation to fresh pages each time.
daemon_flags=(-XX:InitialRAMPercentage=0 -XX:MaxNewSize=32m -XX:GCTimeRatio=1)

# Saves each start the parsing and verifying of its classes. All works without, only slower.
# usage: archive_classes JAVA_HOME CLASS_PATH ARCHIVE NEW_SCRATCH_FOLDER
archive_classes() (
  mkdir "$4" && cd "$4" || exit
  exec </dev/null
  unset NOTIFY_SOCKET # Or the rehearsal would tell systemd that the daemon is ready.
  local java=(timeout 120 "$1/bin/java" "${memory_flags[@]}" -XX:TieredStopAtLevel=1 -cp "$2")
  "${java[@]}" -XX:DumpLoadedClassList=classes org.wearaid.daemon.Rehearsal &&
    "${java[@]}" -Xshare:dump -XX:SharedClassListFile=classes -XX:SharedArchiveFile=classes.jsa &&
    mv classes.jsa "$3"
)

# Whether the command only talks to a daemon, or touches little more than labels.
is_brief() {
  case ${1:-help} in
    help | -h | --help | -V | --version | create | inspect | smart) true ;;
    status | stop | attach | detach | scrub | replace | fail | add-spare | add-cache | remove-cache | set) true ;;
    emu) [[ ${2:-} == @(create|info|inject) ]] ;;
    *) false ;;
  esac
}

# Becomes the JVM. LAUNCHER is what the demo tells the user to type; ARCHIVE need not exist.
# usage: launch LAUNCHER JAVA_HOME CLASS_PATH ARCHIVE [ARGUMENT]...
launch() {
  local -a java user_flags
  # In the C locale the JVM cannot name a file that has letters beyond ASCII.
  export LC_ALL=C.UTF-8
  read -ra user_flags <<<"${WEARAID_JAVA_OPTIONS:-}"
  java=("$2/bin/java" "${quiet_flags[@]}" "${memory_flags[@]}" -Dwearaid.launcher="$1" -cp "$3")
  [[ ! -e $4 ]] || java+=(-XX:SharedArchiveFile="$4")
  shift 4
  if is_brief "$@"; then
    exec "${java[@]}" "${brief_flags[@]}" "${user_flags[@]}" "$main" "$@"
  fi

  [[ $1 != @(serve|demo) ]] || java+=("${daemon_flags[@]}")

  # No flag stops the JVM from announcing the Vector API's incubator module. So it starts with a
  # filter as its stderr, and main moves the real one back from descriptor 7, which ends the filter.
  exec 7>&2 2> >(grep --line-buffered -v '^WARNING: Using incubator modules' <&0 >&2 9<&- &)
  wait $! || true # Bash 5.2 now and then fails this wait for a process that has ended.
  exec "${java[@]}" --add-modules=jdk.incubator.vector -Dwearaid.stderr=7 "${user_flags[@]}" \
    "$main" "$@"
}
