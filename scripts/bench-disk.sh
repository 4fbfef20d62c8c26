# shellcheck shell=bash disable=SC2034,SC2154
# The disk part of scripts/bench, whose variables and functions it shares. The members and nbdkit's
# file lie in one folder on a disk.

disk_jobs=("${fio_jobs[@]}")
disk_folder=''

check_disk() {
  [[ $(stat --file-system --format %T "$disk_parent" 2>/dev/null) != tmpfs ]] ||
    die "$disk_parent is not on a disk; give another --disk-dir"
}

make_disk_folder() {
  disk_folder=$(mktemp --directory "$(readlink -f "$disk_parent")/wearaid-bench.XXXXXX")
}

remove_disk_folder() {
  [[ -z $disk_folder ]] || rm -rf "$disk_folder"
  disk_folder=''
}

bench_disk() {
  make_disk_folder
  start_wearaid wearaid "$disk_folder"
  # nbdkit has no direct I/O. This has it drop from the page cache what it has read or written.
  start_nbdkit "$disk_folder" cache=none
  fill wearaid
  fill nbdkit
  compare_fio nbdkit "${disk_jobs[@]}"
  stop_wearaid wearaid
  describe_array "$disk_folder"
  report nbdkit
}
