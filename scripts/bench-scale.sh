# shellcheck shell=bash disable=SC2034,SC2154
# The part of scripts/bench that follows memory, restarts and checkpoints as the data grows.

scale_jobs=(written-4g written-40g scattered-100t)

# So many keep each member of the largest volume within the 16 TiB that a file may have on ext4.
scale_members=12
scale_row='%-26s %9s %9s %9s %11s %9s %9s %9s\n'

check_scale() {
  local needed_gib=14
  [[ " ${scale_jobs[*]} " != *' written-40g '* ]] || needed_gib=70
  [[ -d $disk_parent && -w $disk_parent ]] || die "cannot write in $disk_parent; give another --disk-dir"
  (($(df --output=avail --block-size=1G "$disk_parent" | tail -n 1) >= needed_gib)) ||
    die "$disk_parent has less than $needed_gib GiB free; give another --disk-dir, or fewer --jobs"
}

# Creates a RAID6 of sparse files whose volume has at least $1 GiB. Sets $members and $create_s.
create_sparse() {
  local i start
  rm -f "$disk_folder"/scale.member*
  members=()
  for ((i = 0; i < scale_members; i++)); do members+=("$disk_folder/scale.member$i"); done
  # The reserve and the overheads take under a quarter.
  truncate --size "$(($1 * 1024 * 4 / 3 / (scale_members - 2) + 64))M" "${members[@]}"
  start=$EPOCHREALTIME
  quietly "$wearaid" create --level raid6 "${members[@]}"
  create_s=$(seconds_since "$start")
}

seconds_since() {
  awk -v start="$1" -v now="$EPOCHREALTIME" 'BEGIN { printf "%.1f", now - start }'
}

# Prints what the jq filter $1 makes of the status.
scale_status() {
  "$wearaid" status --json --control "$scratch/scale.control" | jq --exit-status --raw-output "$1"
}

# Prints the row $1 for $2 random writes, then random reads, and then a restart after kill -9 with
# the other arguments as flags. The daemon is left running.
measure_scale() {
  local totals='"\(.map.checkpoint_bytes_written) \([.members[].bytes_written] | add)"'
  local before share write_iops read_iops map_mib start
  echo "$1" >&2
  before=$(scale_status "$totals")
  run_fio scale --rw=randwrite --bs=4k --iodepth=16 --norandommap --randrepeat=0 \
    --random_generator=tausworthe64 --io_size=$(($2 * 4096))
  write_iops=$((rate / 4096))
  share=$(echo "$before $(scale_status "$totals")" |
    awk '{ printf "%.1f%%", 100 * ($3 - $1) / ($4 - $2 - ($3 - $1)) }')
  run_fio scale --rw=randread --bs=4k --iodepth=16 --norandommap --randrepeat=0 \
    --random_generator=tausworthe64 --time_based --runtime="$seconds"
  read_iops=$((rate / 4096))
  map_mib=$(scale_status '.map.memory_bytes / 104857.6 | round / 10')
  peak_mib=$(awk '/^VmHWM/ { print int($2 / 1024) }' "/proc/${pid_of[scale]}/status")
  kill -9 "${pid_of[scale]}"
  wait "${pid_of[scale]}" 2>/dev/null || true
  rm "$scratch/scale.log"
  start=$EPOCHREALTIME
  serve_wearaid scale "${@:3}" "${members[@]}"
  # shellcheck disable=SC2059
  printf "$scale_row" "$1" "$2" "$write_iops" "$read_iops" "$share" "$map_mib" "$peak_mib" \
    "$(seconds_since "$start")" | tee -a "$scratch/scale.rows" >&2
}

# With $1 GiB written, in a volume twice the size, so that no cleaning blurs the comparison.
bench_written() {
  # A leaf of the map has 372 pages, and is written for about every 32 changes.
  local leaves=$(($1 * 262144 / 372)) tenth
  local writes=$((leaves * 72 > 600000 ? leaves * 72 : 600000))
  create_sparse $((2 * $1 > 16 ? 2 * $1 : 16))
  serve_wearaid scale "${members[@]}"
  used_bytes=$(($1 << 30))
  echo "writing $1 GiB" >&2
  fill scale
  measure_scale "$1 GiB" "$writes"
  tenth=--map-cache=$(scale_status '.map.whole_bytes / 10 | floor')
  stop_wearaid scale
  serve_wearaid scale "$tenth" "${members[@]}"
  used_bytes=$(($1 << 30))
  # Checkpoints cost less until the journal is full.
  churned_side=scale churn randwrite $((leaves * 16 * 4096)) 4k --norandommap
  measure_scale "$1 GiB, a tenth cached" $((writes / 3)) "$tenth"
  stop_wearaid scale
}

bench_scattered() {
  create_sparse $((100 << 10))
  serve_wearaid scale "${members[@]}"
  used_bytes=$size_bytes
  measure_scale "$((size_bytes >> 40)) TiB, scattered" 1000000
  stop_wearaid scale
  echo "The last was created in $create_s s." >>"$scratch/scale.rows"
}

bench_scale() {
  local job
  make_disk_folder
  # shellcheck disable=SC2059
  printf "$scale_row" volume writes writes/s reads/s checkpoints "map MiB" "peak MiB" "restart s" \
    >"$scratch/scale.rows"
  for job in "${scale_jobs[@]}"; do
    case $job in
      written-*) bench_written "${job//[^0-9]/}" ;;
      *) bench_scattered ;;
    esac
  done
  printf '\nRAID6 of %d sparse files on %s\n' "$scale_members" \
    "$(df --output=fstype "$disk_folder" | tail -n 1)"
  cat "$scratch/scale.rows"
}
