# shellcheck shell=bash disable=SC2034,SC2154
# The repair part of scripts/bench, whose variables and functions it shares.
# Its peer is wearaid itself: the volume "whole", which is full and healthy.

repair_jobs=(
  'rebuild-written'
  'randread-4k-1-out --rw=randread --bs=4k --iodepth=16'
  'read-1m-1-out --rw=read --bs=1m --iodepth=8'
  'randread-4k-2-out --rw=randread --bs=4k --iodepth=16'
  'read-1m-2-out --rw=read --bs=1m --iodepth=8'
  'rebuild-trimmed'
)

# Rebuilds slot $2 of side $1 onto a blank file.
rebuild() {
  local drive=$scratch/$1.member$2
  order "$1" fail "$2"
  mv "$drive" "$drive.old"
  truncate --size "${member_mib}M" "$drive.$((++rebuild_count))"
  order "$1" replace "$2" "$drive.$rebuild_count" --wait
  truncate --size 0 "$(readlink -f "$drive.old")"
  ln -s "$drive.$rebuild_count" "$drive"
}

# The rate of a rebuild is the volume's size over the time between its two events.
measure_repair() {
  if [[ $1 != rebuild-* ]]; then
    measure_nbd "$@"
    return
  fi
  rebuild "$2" 0
  order "$2" status --json
  rate=$(jq --exit-status '
    def when(words): [.events[] | select(.text | test(words))][-1].time
      | (.[:19] + "Z" | fromdate) + ("0" + .[19:-1] | tonumber);
    .size_bytes / (when("is in service") - when("^rebuild of .* started"))' "$scratch/output")
}

# Compares the selected jobs whose names match $1.
compare_repair() {
  local job matching=()
  for job in "${repair_jobs[@]}"; do
    [[ ! ${job%% *} =~ $1 ]] || matching+=("$job")
  done
  ((${#matching[@]})) || return 0
  for job in "${matching[@]}"; do
    measure_repair "$job" wearaid "$warmup_seconds"
    measure_repair "$job" whole "$warmup_seconds"
  done
  compare whole measure_repair "${matching[@]}"
  report whole | tail -n +$((${#table} ? 2 : 1)) >"$scratch/rows"
  table+=$(<"$scratch/rows")$'\n'
}

bench_repair() {
  local table='' rebuild_count=0 mib
  start_wearaid whole
  start_wearaid wearaid
  mib=$((size_bytes >> 20))

  used_bytes=$((mib / 10 << 20))
  fill wearaid
  used_bytes=$((mib << 20))
  fill whole
  compare_repair written

  fill wearaid
  order wearaid fail 0
  compare_repair 1-out
  order wearaid fail 1
  compare_repair 2-out

  rebuild wearaid 0
  rebuild wearaid 1
  quietly fio --name=trim --ioengine=nbd --uri="nbd+unix:///?socket=$scratch/wearaid.sock" \
    --size="$used_bytes" --rw=randtrim --bs=1m --io_size="$((mib - mib / 10))m"
  compare_repair trimmed

  stop_wearaid whole
  stop_wearaid wearaid
  printf '\nRAID6 of six %d MiB files, a tenth full or degraded, beside a whole one\n%s' \
    "$member_mib" "$table"
}
