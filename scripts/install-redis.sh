#!/bin/sh
# Installs a Redis server with the system's package manager, unless there is one on PATH.
set -eu

have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
    if [ "$(id -u)" -eq 0 ]; then "$@"; else sudo "$@"; fi
}

announce() { echo "No redis-server or valkey-server is on PATH. Installing one with $1."; }

if have redis-server || have valkey-server; then
    exit 0
elif have brew; then
    announce Homebrew
    brew install redis
elif have apt-get; then
    announce apt-get
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq redis-server
elif have dnf; then
    announce dnf
    as_root dnf install -y valkey || as_root dnf install -y redis
elif have pacman; then
    announce pacman
    as_root pacman -S --noconfirm valkey
elif have zypper; then
    announce zypper
    as_root zypper --non-interactive install redis
elif have apk; then
    announce apk
    as_root apk add redis
else
    echo "Weaklink needs redis-server or valkey-server on PATH, and knows no package manager here. Install one." >&2
    exit 1
fi
