#!/usr/bin/env bash
# sysroot.sh FOLDER PACKAGE... unpacks Debian's arm64 packages, and all that they need, into
# FOLDER/root. apt works on lists of its own there, so the machine's packages are left alone.
set -euo pipefail

mkdir -p "$1"
folder=$(realpath "$1")
shift
[[ "$(cat "$folder/packages" 2>/dev/null)" != "$*" ]] || exit 0

mkdir -p "$folder"/{lists/partial,archives/partial}
: >"$folder/status"
# shellcheck disable=SC2016  # apt expands it
apt-get indextargets --format 'deb $(REPO_URI) $(CODENAME) main' 'Origin: Debian' 'Component: main' |
    sort -u >"$folder/sources.list"
if [[ ! -s "$folder/sources.list" ]]; then
    echo "sysroot.sh: apt knows no Debian source; this needs Debian, after 'apt-get update'" >&2
    exit 2
fi
cat >"$folder/apt.conf" <<END
#clear APT::Architectures;
#clear APT::Update;
APT { Architecture "arm64"; Architectures { "arm64"; }; Sandbox::User "$(id -un)"; };
Dir::Etc { SourceList "$folder/sources.list"; SourceParts "/dev/null"; };
Dir::State "$folder";
Dir::State::status "$folder/status";
Dir::Cache "$folder";
END

echo "Unpacking arm64 packages into $folder/root"
apt=(apt-get -c "$folder/apt.conf" -qq -y)
"${apt[@]}" update
"${apt[@]}" clean
"${apt[@]}" install --download-only --no-install-recommends "$@"

# /usr is merged, as the packages expect, and no link may lead out to the machine's own files.
rm -rf "$folder/root"
mkdir -p "$folder/root/usr/lib"
ln -s usr/lib "$folder/root/lib"
for package in "$folder"/archives/*.deb; do
    dpkg-deb --fsys-tarfile "$package" | tar -x --keep-directory-symlink -C "$folder/root"
done
find "$folder/root/usr/lib" -lname '/*' | while read -r link; do
    ln -sfn "$folder/root$(readlink "$link")" "$link"
done
"${apt[@]}" clean
echo "$*" >"$folder/packages"
