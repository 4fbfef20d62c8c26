# shellcheck shell=bash disable=SC2034,SC2154
# The fuse part of scripts/bench, whose variables and functions it shares. It measures the loop
# device that "attach --via fuse" makes. Its peer is the same daemon's NBD socket.

fuse_jobs=("${fio_jobs[@]}")

check_fuse() {
  ((EUID == 0)) || die "a loop device needs root"
  [[ -e /dev/fuse && -e /dev/loop-control ]] || die "this kernel lacks FUSE or loop devices"
}

remove_attachment() {
  [[ -z ${device_of[wearaid]:-} ]] || "$wearaid" detach "${device_of[wearaid]}" &>/dev/null || true
  device_of=()
}

bench_fuse() {
  local members=("$scratch"/wearaid.member{0..5})
  truncate --size "${member_mib}M" "${members[@]}"
  quietly "$wearaid" create --level raid6 "${members[@]}"
  serve_wearaid wearaid --fuse "$scratch/mount" "${members[@]}"
  ln -s wearaid.sock "$scratch/nbd.sock"
  order wearaid attach --via fuse
  device_of[wearaid]=$(grep '^/dev/loop' "$scratch/output")
  fill nbd
  churned_side=nbd compare_fio nbd "${fuse_jobs[@]}"
  order wearaid detach
  device_of=()
  stop_wearaid wearaid
  describe_array "$scratch"
  report NBD
}
