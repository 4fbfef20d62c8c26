# shellcheck shell=bash disable=SC2034,SC2154
# The fio jobs that the parts of scripts/bench share, and the state in which each finds the volume.

# A name, and then fio's options. Each job needs the volume as the earlier ones leave it, or worse.
fio_jobs=(
  'read-1m-ordered --rw=read --bs=1m --iodepth=8'
  'randread-4k-qd16 --rw=randread --bs=4k --iodepth=16'
  'randread-4k-qd1 --rw=randread --bs=4k --iodepth=1'
  'read-1m-qd8 --rw=read --bs=1m --iodepth=8'
  'randwrite-4k-qd16 --rw=randwrite --bs=4k --iodepth=16'
  'randwrite-4k-flush --rw=randwrite --bs=4k --iodepth=1 --fsync=1'
  'write-1m-qd8 --rw=write --bs=1m --iodepth=8'
)

# For a side that is a block device and not a socket.
declare -A device_of

# Members in files give back the space of free segments this much later.
hole_seconds=5

# Prints what the jq filter $1 makes of the last run's job.
fio_result() {
  # The engine's greeting comes before the JSON.
  sed -n '/^{/,$p' "$scratch/result" | jq --exit-status --raw-output ".jobs[0] | $1"
}

# Runs fio on side $1, with the other arguments as options, and sets $rate to its bytes a second.
run_fio() {
  local target=(--ioengine=nbd --uri="nbd+unix:///?socket=$scratch/$1.sock")
  [[ -z ${device_of[$1]:-} ]] || target=(--ioengine=libaio --direct=1 --filename="${device_of[$1]}")
  quietly fio --name=bench --thread "${target[@]}" --size="$used_bytes" --end_fsync=1 \
    --output-format=json --output="$scratch/result" "${@:2}"
  rate=$(fio_result '.read.bw_bytes + .write.bw_bytes')
  [[ $rate =~ ^[1-9] ]] || die "fio moved no data on $1"
}

# Writes $used_bytes of random bytes to side $1, in order.
fill() {
  run_fio "$1" --rw=write --bs=1m --iodepth=8 --refill_buffers
}

# Writes $2 bytes in pieces of size $3 with the pattern $1, to $churned_side or else wearaid.
churn() {
  run_fio "${churned_side:-wearaid}" --rw="$1" --io_size="$2" --bs="$3" --iodepth=16 --randrepeat=0 "${@:4}"
}

# Runs job $1 on side $2, for $3 seconds or else the measuring time.
measure_nbd() {
  local -a options
  read -ra options <<<"${1#* }"
  run_fio "$2" "${options[@]}" --time_based --runtime="${3:-$seconds}" --norandommap --randrepeat=0
  # Lets background work end, so that it is not charged to the next run.
  [[ $1 != *write* ]] || sleep 1
}

# A long write leaves the log with much free space, which the members give back while they wait for
# their next turn. So each run follows a lap of the log, and the peer's waits until that is over.
measure_long_write() {
  [[ $2 != wearaid && -z ${device_of[wearaid]:-} ]] || churn write $((size_bytes * 3 / 2)) 1m
  measure_nbd "$@"
  [[ $2 != wearaid && -z ${device_of[wearaid]:-} ]] || sleep "$hole_seconds"
}

# Brings wearaid from $layout to the state in which job $1 is measured beside side $2.
prepare_for() {
  [[ $1 != *-ordered\ * && $1 != write-* ]] || return 0
  if [[ $layout == ordered ]]; then
    echo "scattering the pages" >&2
    churn randwrite "$used_bytes" 4k
    # The other peers overwrite in place, so this would change nothing for them.
    [[ $2 != btrfs ]] || churned_side=btrfs churn randwrite "$used_bytes" 4k
    layout=scattered
  fi
  if [[ $layout == scattered && $1 == randwrite-* ]]; then
    echo "writing until the cleaner is in steady state" >&2
    churn randwrite $((size_bytes * 3 / 2)) 4k --norandommap
    layout=steady
  fi
}

# Samples the jobs $2... on wearaid and side $1, which have been filled. A job's rounds follow one
# another, since another job would undo the cleaner's steady state.
compare_fio() {
  local job measure layout=ordered
  for job in "${@:2}"; do
    prepare_for "$job" "$1"
    measure_nbd "$job" "$1" "$warmup_seconds"
    measure_nbd "$job" wearaid "$warmup_seconds"
    measure=measure_nbd
    [[ $job != write-* ]] || measure=measure_long_write
    compare "$1" "$measure" "$job"
  done
}
