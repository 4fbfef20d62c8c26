# shellcheck shell=bash disable=SC2034,SC2154
# The depth part of scripts/bench, whose variables and functions it shares. Its peer is the same
# volume at depth 1.

depth_jobs=('randread-4k-qd32 --rw=randread --bs=4k')

measure_depth() {
  local depth=1
  [[ $2 != wearaid ]] || depth=32
  measure_nbd "$1 --iodepth=$depth" wearaid "${@:3}"
}

bench_depth() {
  local member members=("$scratch"/wearaid.member{0..5})
  for member in "${members[@]}"; do
    quietly "$wearaid" emu create --size "${member_mib}M" "$member"
  done
  quietly "$wearaid" create --level raid6 "${members[@]}"
  serve_wearaid wearaid --real-latency "${members[@]}"
  fill wearaid
  measure_depth "${depth_jobs[0]}" wearaid "$warmup_seconds"
  compare depth-1 measure_depth "${depth_jobs[@]}"
  stop_wearaid wearaid
  printf '\nRAID6 of six emulated SSDs of %d MiB with real latencies, %d MiB in use\n' \
    "$member_mib" $((used_bytes >> 20))
  report depth-1
}
