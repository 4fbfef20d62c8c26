# shellcheck shell=bash disable=SC2034,SC2154
# The codes part of scripts/bench, whose variables and functions it shares.

codes_jobs=(pq xor decode)

# Sets $rate to the bytes a second of job $1 on side $2, in a fresh JVM.
measure_code() {
  local -a user_flags
  read -ra user_flags <<<"${WEARAID_JAVA_OPTIONS:-}"
  quietly "$jdk/bin/java" --add-modules=jdk.incubator.vector --enable-native-access=ALL-UNNAMED \
    --sun-misc-unsafe-memory-access=allow "${user_flags[@]}" \
    -cp "$root/bench/target/classes:$(<"$root/bench/target/classpath")" org.openjdk.jmh.Main \
    "CodeBenchmark.$1${2^}\$" -f 1 -foe true -wi "$warmup_seconds" -w 1s -i "$seconds" -r 1s \
    -rf json -rff "$scratch/result"
  rate=$(jq --exit-status '.[0].primaryMetric.score' "$scratch/result")
}

bench_codes() {
  find_jdk
  maven --quiet --file "$root/pom.xml" -Pbench -Dquick -Dmaven.test.skip=true -pl bench -am \
    package >&2 || die "the build failed; see the messages above"
  compare isal measure_code "${codes_jobs[@]}"
  printf '\nSix data columns of 64 KiB, one core, %s\n' "$(grep -o 'kernel: .*' "$scratch/output")"
  report ISA-L
}
