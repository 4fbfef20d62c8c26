# shellcheck shell=bash disable=SC2034,SC2154
# The servers that the parts of scripts/bench start. Side NAME listens on $scratch/NAME.sock.

# Waits until the file $3 has a line that matches $4, as long as server $1 with process id $2 runs.
await_server() {
  local deadline=$((SECONDS + 120))
  until grep -qs "$4" "$3"; do
    if ! kill -0 "$2" 2>/dev/null || ((SECONDS > deadline)); then
      cat "$scratch/$1.log" >&2
      die "$1 did not start; see the messages above"
    fi
    sleep 0.1
  done
}

# Serves a new RAID6 of six files in the folder $2, or else the scratch folder, as side $1.
start_wearaid() {
  local members=("${2:-$scratch}/$1".member{0..5})
  truncate --size "${member_mib}M" "${members[@]}"
  quietly "$wearaid" create --level raid6 "${members[@]}"
  serve_wearaid "$1" "${members[@]}"
}

# Runs side $1 with the other arguments. Sets $size_bytes, and $used_bytes to half of that.
serve_wearaid() {
  "$wearaid" serve --nbd "unix:$scratch/$1.sock" --control "$scratch/$1.control" "${@:2}" \
    &>"$scratch/$1.log" &
  pid_of[$1]=$!
  await_server "$1" $! "$scratch/$1.log" '^ready'
  "$wearaid" status --json --control "$scratch/$1.control" >"$scratch/status"
  size_bytes=$(jq --exit-status .size_bytes "$scratch/status")
  used_bytes=$((size_bytes >> 21 << 20))
}

# Gives side $1 the command that follows. Its answer is in $scratch/output.
order() {
  quietly "$wearaid" "${@:2}" --control "$scratch/$1.control"
}

# Sets $peak_mib to the most memory that side $1 has had resident, and stops it.
stop_wearaid() {
  peak_mib=$(awk '/^VmHWM/ { print int($2 / 1024) }' "/proc/${pid_of[$1]}/status")
  order "$1" stop
  wait "${pid_of[$1]}" || die "wearaid did not stop cleanly: $(tail -n 1 "$scratch/$1.log")"
  rm "$scratch/$1.log"
}

# Serves a file of $size_bytes in the folder $1, with the other arguments for the file plugin.
start_nbdkit() {
  truncate --size "$size_bytes" "$1/plain"
  nbdkit --exit-with-parent --unix "$scratch/nbdkit.sock" --pidfile "$scratch/nbdkit.pid" \
    file "$1/plain" "${@:2}" &>"$scratch/nbdkit.log" &
  await_server nbdkit $! "$scratch/nbdkit.pid" .
}

# Prints the heading of a table, for a stopped array whose members lay in the folder $1.
describe_array() {
  printf '\nRAID6 of six %d MiB files on %s, %d MiB in use, kernel: %s, at most %d MiB resident\n' \
    "$member_mib" "$(df --output=fstype "$1" | tail -n 1)" $((used_bytes >> 20)) \
    "$(jq --raw-output .kernel "$scratch/status")" "$peak_mib"
}
