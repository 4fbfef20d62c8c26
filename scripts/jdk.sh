# shellcheck shell=bash
# Sourced by the other scripts: finds a JDK 25 and runs Maven on it.

die() {
  echo "wearaid: $*" >&2
  exit 1
}

is_jdk25() {
  [[ -x $1/bin/javac && -r $1/release && $(<"$1/release") == *JAVA_VERSION=\"25[.\"]* ]]
}

# Sets $jdk. WEARAID_JDK, if set, is the only place tried.
find_jdk() {
  local -a candidates
  local on_path
  if [[ -n ${WEARAID_JDK:-} ]]; then
    candidates=("$WEARAID_JDK")
  else
    on_path=$(readlink -f "$(command -v javac)") || true
    candidates=("${JAVA_HOME:-}" "${on_path%/bin/javac}" /usr/lib/jvm/* /usr/lib64/jvm/* /usr/java/*
      /opt/* /opt/java/* ~/.sdkman/candidates/java/* ~/.jdks/*)
  fi
  for jdk in "${candidates[@]}"; do
    if is_jdk25 "$jdk"; then
      jdk=$(readlink -f "$jdk")
      return
    fi
  done
  die "no JDK 25 found${WEARAID_JDK:+ at WEARAID_JDK=$WEARAID_JDK}; install openjdk-25-jdk-headless," \
    "or unpack one from https://adoptium.net/temurin/releases/?version=25 and set JAVA_HOME"
}

maven() {
  command -v mvn >/dev/null || die "building needs Maven 3.8 or newer; install the package maven"
  # These keep Maven's own libraries from printing warnings and escape codes.
  local quiet="--enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow"
  # A build ends before the optimising compiler pays off.
  local quick=-XX:TieredStopAtLevel=1
  JAVA_HOME=$jdk MAVEN_OPTS="$quiet $quick -Djansi.noreset=true ${MAVEN_OPTS:-}" \
    mvn --batch-mode --no-transfer-progress "$@" </dev/null
}
