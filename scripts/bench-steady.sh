# shellcheck shell=bash disable=SC2034,SC2154
# The steady part of scripts/bench, whose variables and functions it shares. It has no peer: one run,
# as long as all rounds together, is held against its own mean.

steady_jobs=('randwrite-4k-full --rw=randwrite --bs=4k --iodepth=16 --iopsavgtime=1000 --bwavgtime=1000')

bench_steady() {
  local total_seconds=$((rounds * seconds < 3 ? 3 : rounds * seconds)) figures
  start_wearaid wearaid
  used_bytes=$((size_bytes >> 20 << 20))
  fill wearaid
  echo "writing until the cleaner is in steady state" >&2
  churn randwrite "$used_bytes" 4k --norandommap
  measure_nbd "${steady_jobs[0]}" wearaid "$total_seconds"
  figures=$(fio_result '.write | [.bw_bytes / 1e6, .iops_min / .iops, .lat_ns.max / 1e6] | @tsv')
  stop_wearaid wearaid
  describe_array "$scratch"
  printf '%-20s %13s %24s %19s\n' job 'mean MB/s' "slowest of $total_seconds s / mean" 'longest write, ms'
  awk -v job="${steady_jobs[0]%% *}" '{ printf "%-20s %13.1f %24.2f %19.1f\n", job, $1, $2, $3 }' \
    <<<"$figures"
}
