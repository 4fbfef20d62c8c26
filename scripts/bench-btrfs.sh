# shellcheck shell=bash disable=SC2034,SC2154
# The btrfs part of scripts/bench, whose variables and functions it shares. Its peer is an image on
# btrfs RAID6 over six loop devices, served by qemu-nbd.

btrfs_jobs=("${fio_jobs[@]}")
btrfs_loops=()

check_btrfs() {
  ((EUID == 0)) || die "loop devices and mounts need root"
  require mkfs.btrfs:btrfs-progs qemu-nbd:qemu-utils losetup:mount
  [[ -e /dev/loop-control ]] || die "this kernel has no loop devices"
}

# Its drives are twice as large as wearaid's: btrfs keeps a long extent until all of it is
# overwritten, and would run out of space.
start_btrfs() {
  local file loop devices=''
  for file in "$scratch"/btrfs.member{0..5}; do
    truncate --size "$((2 * member_mib))M" "$file"
    loop=$(losetup --find --show "$file")
    btrfs_loops+=("$loop")
    devices+=,device=$loop
  done
  quietly mkfs.btrfs --data raid6 --metadata raid6 "${btrfs_loops[@]}"
  mkdir "$scratch/btrfs"
  quietly mount --types btrfs --options "noatime$devices" "$loop" "$scratch/btrfs"
  truncate --size "$size_bytes" "$scratch/btrfs/image"
  qemu-nbd --cache=none --format=raw --persistent --socket="$scratch/btrfs.sock" \
    --pid-file="$scratch/btrfs.pid" "$scratch/btrfs/image" &>"$scratch/btrfs.log" &
  await_server btrfs $! "$scratch/btrfs.pid" .
}

remove_btrfs() {
  ((${#btrfs_loops[@]})) || return 0
  ! mountpoint --quiet "$scratch/btrfs" || umount --lazy "$scratch/btrfs"
  losetup --detach "${btrfs_loops[@]}"
  btrfs_loops=()
}

bench_btrfs() {
  start_wearaid wearaid
  start_btrfs
  fill wearaid
  fill btrfs
  compare_fio btrfs "${btrfs_jobs[@]}"
  stop_wearaid wearaid
  describe_array "$scratch"
  report btrfs
}
