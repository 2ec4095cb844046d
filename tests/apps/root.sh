#!/usr/bin/env bash
# A Debian 13 root for the real applications, on a machine that is older. It needs root's rights.
#
#   root.sh install PACKAGE...   Makes the root if there is none, and installs what it lacks
#   root.sh run COMMAND...       Runs a command in it, from this repository, without a network
#
# The root is kept in $HDRSINKTEST_APPS_ROOT. Its mounts and processes end with the command.
set -euo pipefail

root=${HDRSINKTEST_APPS_ROOT:-/var/cache/hdrsink-apps/root}
script=$(realpath "${BASH_SOURCE[0]}")
repository=${script%/tests/apps/*}
suite=trixie

fail() {
    echo "root.sh: $*" >&2
    exit 2
}

# A PID namespace ends whatever the command leaves running.
in_namespaces() {
    unshare --mount --ipc --pid --fork --kill-child "$@"
}

mount_system() {
    mount -t proc proc "$root/proc"
    mount --rbind /sys "$root/sys"
    mount --rbind /dev "$root/dev"
    mount -t tmpfs tmpfs "$root/dev/shm"
    mount -t tmpfs tmpfs "$root/tmp"
}

in_root() {
    chroot "$root" env -i PATH=/usr/sbin:/usr/bin HOME=/root LANG=C.UTF-8 TERM="${TERM:-dumb}" "$@"
}

make_root() {
    local source
    # shellcheck disable=SC2016  # apt expands it
    source=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    [[ -n $source ]] || fail "apt knows no Debian source; run 'apt-get update', or use Debian 13"
    [[ ! -e $root ]] || fail "$root is there, but is no whole root; remove it"
    echo "Making a Debian 13 root in $root"
    mkdir -p "$root"
    in_namespaces debootstrap --variant=minbase --include=eatmydata "$suite" "$root" "$source" \
        >"$root.log" || fail "debootstrap failed; see $root.log"
    printf '#!/bin/sh\nexit 101\n' >"$root/usr/sbin/policy-rc.d" # starts no service
    chmod +x "$root/usr/sbin/policy-rc.d"
}

install_inside() {
    local package missing=() apt=(DEBIAN_FRONTEND=noninteractive eatmydata apt-get -qq -y)
    for package in "$@"; do
        # shellcheck disable=SC2016  # dpkg-query expands it
        if [[ $(in_root dpkg-query -W -f '${db:Status-Status}' "$package" 2>&1) != installed ]]; then
            missing+=("$package")
        fi
    done
    ((${#missing[@]})) || return 0
    echo "Installing in $root: ${missing[*]}"
    mount_system
    cp /etc/hosts /etc/resolv.conf "$root/etc/"
    apt-config dump | grep -E '^Acquire::(https?::Proxy|Check-)' >"$root/etc/apt/apt.conf.d/90host" || true
    in_root "${apt[@]}" update
    in_root "${apt[@]}" -o DPkg::Lock::Timeout=600 install --no-install-recommends "${missing[@]}"
    in_root apt-get clean
}

run_inside() {
    mount_system
    mkdir -p "$root$repository"
    mount --bind "$repository" "$root$repository"
    in_root ip link set lo up
    in_root env -C "$repository" "$@"
}

((EUID == 0)) || fail "this needs root's rights"
command=${1:-}
shift || true
case $command in
install)
    [[ -x $root/usr/sbin/policy-rc.d ]] || make_root
    in_namespaces "$script" install-inside iproute2 "$@"
    ;;
run)
    [[ -x $root/usr/sbin/policy-rc.d ]] || fail "there is no root in $root; run 'tools/dev apps'"
    in_namespaces --net "$script" run-inside "$@"
    ;;
install-inside) install_inside "$@" ;;
run-inside) run_inside "$@" ;;
*) fail "say 'install PACKAGE...' or 'run COMMAND...'" ;;
esac
