# Debian packages for the scripts beside this file. Source it.

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

refresh_packages() {
  as_root apt-get update -qq >&2
}

# Installs those of the named packages that are missing.
install_packages() {
  local package missing=()
  for package; do
    [[ $(dpkg-query -Wf '${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  refresh_packages
  as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}
