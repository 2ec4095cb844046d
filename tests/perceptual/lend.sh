#!/usr/bin/env bash
# Copies this machine's lavapipe into a folder, with the libraries that a later Debian has in other
# versions, so that one program can be drawn by two versions of Mesa. Does nothing on Debian 13.
set -euo pipefail

folder=$1
library=/usr/lib/$(uname -m)-linux-gnu/libvulkan_lvp.so
if grep -qs '^VERSION_CODENAME=trixie' /etc/os-release || [[ ! -f $library ]]; then
    exit 0
fi
mkdir -p "$folder"
# Under its own name, LD_LIBRARY_PATH would put it in the place of the other lavapipe too.
cp "$library" "$folder/renderer.so"
ldd "$library" | awk '$1 ~ /^lib(LLVM|icu)/ { print $3 }' | xargs -r cp -L -t "$folder"
echo '{"file_format_version": "1.0.0",' \
    '"ICD": {"library_path": "./renderer.so", "api_version": "1.3.0"}}' >"$folder/icd.json"
