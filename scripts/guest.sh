# shellcheck shell=bash
# Sourced after jdk.sh by the scripts that need Debian's kernel: a QEMU guest on an emulated
# processor, with no network. It runs the host's programs from folders that it sees read-only.

PATH=$PATH:/usr/sbin:/sbin

# Makes the guest's files in FOLDER. It loads the kernel's $modules, mounts the folders in $shared,
# runs the lines on stdin and powers off. Sets $release, and $qemu to the command that boots it with
# its console on stdin and stdout.
# usage: make_guest FOLDER [KERNEL_PARAMETER]...
make_guest() {
  local folder=$1 guest=$1/guest program package module i
  shift
  for program in qemu-system-x86_64 busybox depmod apt-get; do
    command -v "$program" >/dev/null ||
      die "this needs Debian on x86-64, and: apt-get install qemu-system-x86 busybox-static kmod"
  done
  package=$(apt-cache depends linux-image-amd64 | awk '/Depends: linux-image-/ { print $2; exit }')
  [[ -n $package ]] || die "apt knows no kernel; run apt-get update"
  release=${package#linux-image-}
  (cd "$folder" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download "$package")
  dpkg-deb --extract "$folder/$package"_*.deb "$folder/kernel"
  [[ -e $folder/kernel/lib ]] || ln -s usr/lib "$folder/kernel/lib"
  depmod --basedir "$folder/kernel" "$release"

  qemu=(qemu-system-x86_64 -accel tcg -cpu Nehalem -m 3G -nodefaults -nic none -display none
    -no-reboot -serial stdio -kernel "$folder/kernel/boot/vmlinuz-$release"
    -initrd "$folder/initramfs" -append "console=ttyS0 loglevel=2 panic=-1 $*")
  mkdir -p "$guest"/{modules,proc,sys,dev,tmp,run}
  ln -s usr/{bin,sbin,lib,lib64} "$guest/"
  cp "$(command -v busybox)" "$guest/"
  {
    echo '#!/busybox sh'
    echo '/busybox mount -t proc proc /proc'
    echo '/busybox mount -t sysfs sysfs /sys'
    echo '/busybox mount -t devtmpfs dev /dev'
    echo '/busybox ln -s /proc/self/fd /dev/fd'
    echo '/busybox mount -t tmpfs -o size=2G tmp /tmp'
    modprobe --dirname "$folder/kernel" --set-version "$release" --show-depends --all \
      virtio_pci 9pnet_virtio 9p "${modules[@]:?}" |
      awk '$1 == "insmod" && !seen[$2]++ { print $2 }' |
      while read -r module; do
        cp "$module" "$guest/modules/"
        echo "/busybox insmod /modules/${module##*/} 2>/dev/null"
      done
    : "${shared[@]:?}"
    for i in "${!shared[@]}"; do
      qemu+=(-virtfs "local,path=${shared[i]//,/,,},mount_tag=share$i,security_model=none,readonly=on,multidevs=remap")
      echo "/busybox mkdir -p ${shared[i]@Q}"
      echo "/busybox mount -t 9p -o ro,trans=virtio,cache=loose,msize=512000 share$i ${shared[i]@Q}"
    done
    echo '/busybox ip link set lo up'
    cat
    echo '/busybox poweroff -f'
  } >"$guest/init"
  chmod +x "$guest/init"
  (cd "$guest" && find . | busybox cpio -o -H newc 2>/dev/null) >"$folder/initramfs"
}
