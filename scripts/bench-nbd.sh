# shellcheck shell=bash disable=SC2034,SC2154
# The nbd part of scripts/bench, whose variables and functions it shares. Its peer is nbdkit file.

nbd_jobs=("${fio_jobs[@]}" 'latency-4k-qd1 --rw=randread --bs=4k --iodepth=1 --lat_percentiles=1')

# Sets $rate to the median time of a request, in nanoseconds.
measure_latency() {
  measure_nbd "$@"
  rate=$(fio_result '.read.lat_ns.percentile["50.000000"]')
}

bench_nbd() {
  local rate_jobs=("${nbd_jobs[@]}") latency_job=${nbd_jobs[-1]}
  start_wearaid wearaid
  start_nbdkit "$scratch"
  fill wearaid
  fill nbdkit
  : >"$scratch/tables"
  [[ $latency_job != latency-* ]] || unset 'rate_jobs[-1]'
  if ((${#rate_jobs[@]})); then
    compare_fio nbdkit "${rate_jobs[@]}"
    report nbdkit >>"$scratch/tables"
  fi
  if [[ $latency_job == latency-* ]]; then
    measure_nbd "$latency_job" nbdkit "$warmup_seconds"
    measure_nbd "$latency_job" wearaid "$warmup_seconds"
    compare nbdkit measure_latency "$latency_job"
    report nbdkit us 1e3 >>"$scratch/tables"
  fi
  stop_wearaid wearaid
  describe_array "$scratch"
  cat "$scratch/tables"
}
